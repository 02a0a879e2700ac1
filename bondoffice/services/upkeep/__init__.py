"""Backups, and checking the book."""
