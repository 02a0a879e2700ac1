"""What one cell may say."""
