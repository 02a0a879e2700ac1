"""Bringing existing issues in from a spreadsheet or the exchange, and checking them against it."""
