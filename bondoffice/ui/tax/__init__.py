"""The Tax page."""
