"""An issuer's own view of its debt: the position, the budget, and scenarios."""
