"""Registers, orders, statements and postings."""
