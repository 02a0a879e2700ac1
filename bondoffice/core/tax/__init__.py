"""Withholding, its rates and its deadlines."""
