"""The production calendar and the key rate."""
