"""The Debt page."""
