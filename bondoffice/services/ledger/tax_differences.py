"""Each person's tax that was withheld in excess, or not withheld."""

from datetime import date

from bondoffice.services.book.desk import Desk
from bondoffice.services.ledger import ledger
from bondoffice.store.ledger import tax_lots, taxpayers
from bondoffice.store.ledger.taxpayers import Difference as Difference


def differences(desk: Desk) -> list[Difference]:
    """Money that was still unpaid at a year's end has moved to the next, with no action to recount it."""

    def find() -> list[Difference]:
        kept, moved = taxpayers.differences(desk.book), set(tax_lots.left_unpaid(desk.book, desk.today.year))
        days = {(item.holder_id, item.year): item.found for item in kept}
        now = taxpayers.differences_in(ledger.tax_years_of(desk, moved), date(desk.today.year, 1, 1))
        found = [item._replace(found=days.get((item.holder_id, item.year), item.found)) for item in now]
        return sorted([*found, *(item for item in kept if item.holder_id not in moved)])

    desk.derive_now()
    return desk.memo("tax-differences", find)


def reasons_left(desk: Desk) -> dict[Difference, str]:
    """The differences that the user has decided to leave. A decision lapses when its sum changes."""
    decided = desk.memo("tax-left", lambda: taxpayers.left(desk.book))
    found = ((item, *decided[item[:2]]) for item in differences(desk) if item[:2] in decided)
    return {item: reason for item, amount, reason in found if reason and amount == item.amount}


def open_differences(desk: Desk) -> list[Difference]:
    left = reasons_left(desk)
    return [item for item in differences(desk) if item not in left]
