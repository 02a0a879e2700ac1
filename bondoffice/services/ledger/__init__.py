"""Reading what is recorded about each payment."""
