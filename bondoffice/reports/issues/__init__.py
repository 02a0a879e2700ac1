"""An issue's terms, schedule, operations and notices."""
