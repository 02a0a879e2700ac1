"""A tax agent's figures and certificates."""
