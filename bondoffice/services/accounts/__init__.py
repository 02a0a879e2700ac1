"""What the accountant gets."""
