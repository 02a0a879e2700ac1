"""Every dated duty."""
