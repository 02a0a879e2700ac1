"""Holders, payees and our own details."""
