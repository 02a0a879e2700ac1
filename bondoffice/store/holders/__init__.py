"""Holders, their lists, accounts and holds."""
