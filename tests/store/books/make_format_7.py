"""How format-7-held-and-deleted.bondoffice was made: python make_format_7.py CHECKOUT_OF_RELEASE_2 NEW_BOOK

Everything in it is made up. Each issue pays 29.92 a bond on 2026-09-21; A holds 100, B 600 and C 300.
"""

import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

sys.path.insert(0, sys.argv[1])

# isort: off

from bondoffice.demo.book import US
from bondoffice.services import hand_marks, ledger
from bondoffice.services.approval import cancel_register
from bondoffice.services.desk import Desk
from bondoffice.services.issues import delete_issue
from bondoffice.services.settings import save_settings
from tests.office import B, C, Office

desk = Desk(Path(sys.argv[2]), date(2026, 12, 20))
desk.book.user = "accountant"

for series in ("exported", "taxed", "only approved"):
    office = Office(desk, series=series, tax_agent=series == "taxed")
    office.approve()
    if series == "exported":
        office.export()
    cancel_register(desk, ledger.active_registers(desk, office.id)[-1], "Ошибка", recalled=True)
    delete_issue(desk, office.id)

office = Office(desk, series="held")
office.approve()
hand_marks.hold(*office.line(B), "Письмо пристава")
save_settings(desk, replace(US, four_eyes=True))
office.set_account(C, 77)
desk.close()
