"""Issues, with their events, documents and obligations."""
