"""Who each holder is, and where their money goes."""
