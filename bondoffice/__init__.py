"""BondOffice: servicing of Russian rouble bonds."""

__version__ = "3.0.0"
