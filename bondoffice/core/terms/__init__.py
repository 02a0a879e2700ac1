"""An issue's terms and their checks."""
