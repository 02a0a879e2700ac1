"""The book's formats, and the steps between them."""
