"""What happens to an issue, and what that leaves owed."""
