"""A register before approval, and overpayments after it."""
