"""The kinds of list: holders, bids and tenders, issues and series."""
