"""The calendar, the series and the directory of banks."""
