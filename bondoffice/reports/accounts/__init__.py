"""The accountant's reports."""
