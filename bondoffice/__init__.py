"""BondOffice: servicing of Russian rouble bonds."""

__version__ = "2.0.0"
