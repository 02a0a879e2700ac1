"""What each command works out from files alone, with the shipped reference data."""
