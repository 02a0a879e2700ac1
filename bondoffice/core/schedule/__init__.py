"""Periods, coupons and accrued interest, and how each was made."""
