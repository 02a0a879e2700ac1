"""What the Moscow Exchange publishes about an issue: terms drafted from it, and our schedule checked against it."""
