"""Comparing the words of headings and cells."""
