"""Issues: their terms, their operations, and the check against the exchange."""
