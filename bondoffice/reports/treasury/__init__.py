"""An issuer's position, budget, scenarios and note for the auditor."""
