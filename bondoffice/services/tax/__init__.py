"""A tax agent's sums, deadlines and filings."""
