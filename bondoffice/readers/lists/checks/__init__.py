"""Accounting for whatever was not read, or may have been misread."""
