"""Holder lists, cards and statements."""
