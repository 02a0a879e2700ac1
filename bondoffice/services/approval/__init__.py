"""Approving and correcting registers."""
