"""Changing the calendar and the series."""
