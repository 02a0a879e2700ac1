"""Series, the calendar, banks and the history."""
