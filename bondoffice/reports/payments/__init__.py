"""Registers, settlements, orders and statements."""
