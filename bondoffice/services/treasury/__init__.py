"""What an issuer owes, and what that will cost."""
