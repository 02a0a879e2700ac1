"""The open book, and its settings."""
