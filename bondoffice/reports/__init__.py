"""What each report holds, defined once."""
