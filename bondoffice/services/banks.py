"""Looking up a bank among those that the book has met. No directory is shipped or fetched."""

from bondoffice.core.parties.banks import Bank
from bondoffice.services.desk import Desk
from bondoffice.store import banks


def known_bank(desk: Desk, bic: str) -> Bank | None:
    return banks.known(desk.book, [bic]).get(bic)
