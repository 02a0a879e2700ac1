"""The Bank page: orders out, statements back."""
