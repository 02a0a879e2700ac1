"""Deadlines across the book."""
