"""Orders to the bank, its statements, and the check before money leaves."""
