"""What every rule uses: money, problems, identifiers, decoding, and numbers and dates in words."""
