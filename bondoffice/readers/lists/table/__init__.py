"""Finding the table in its sheets, its columns and its rows."""
