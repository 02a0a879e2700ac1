"""Remake data/banks.csv from the Bank of Russia's directory: python scripts/banks.py ED807.xml"""

import sys
from pathlib import Path

from bondoffice.core.parties.bank_directory import as_table
from bondoffice.paths import DATA
from bondoffice.readers.bank_directory import read_directory

if __name__ == "__main__":
    (DATA / "banks.csv").write_text(as_table(read_directory(Path(sys.argv[1]))), "utf-8", newline="\n")
