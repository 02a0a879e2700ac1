from bondoffice.services.holders.holder_card import directory
from tests.office import A, B, C, Office, debit, returned
from tests.services.holders.test_holders import IVANOV, NEXT, OTHER, PASSPORT


def test_a_telephone_call_is_answered_from_one_screen(user):
    office = Office(user.desk, tax_agent=True)
    sent = office.send()
    office.load(*map(debit, sent), returned(sent[0]))
    user.click("Holders")
    user.type(user.table().search, A.account[-8:])
    user.qtbot.keyClick(user.table().search, "\r")
    user.settle()
    for text in (A.name, A.inn, "Условный эмитент 01: 100", "Tax on it: 389.00", "23.09.2026 came back 2,603.00"):
        user.expect(text)
    particulars = {"surname": "Условный", "first_name": "Иван", "birth_date": "01.02.1960", "document": PASSPORT}
    user.menu("Edit", "Particulars…", user.submit("Save", particulars))
    user.menu("Edit", "Bank details…", user.submit("Use from now on", {"account": OTHER}))
    opening = {"openings[1].income": "1000", "openings[1].tax": "130"}
    user.menu("Edit", "Income from before this book…", user.submit("Save", opening))
    office.load(*(debit(order, "25.09.2026") for order in office.export("2026-09-25")))

    user.start()
    user.click("Holders")
    user.pick(OTHER, double=True)
    for text in ("01.02.1960", f"in place of {A.account}", "Tax on it: 519.00", "25.09.2026 · Coupon 1"):
        user.expect(text)

    def read_it():
        (statement,) = (layout.report for layout in user.top._layouts)
        assert (statement.title, statement.rows[0][-4:-1]) == (
            "Справка о выплатах № 1 от 20.12.2026",
            (2603, "25.09.2026", OTHER),
        )
        user.click("Close")

    user.click("Statement…", "Make it", read_it)


def test_a_swapped_account_is_asked_about_and_then_needs_its_tick(user):
    office = Office(user.desk, [IVANOV, B, C], tax_agent=True)
    office.pay()
    office.list(IVANOV._replace(account=OTHER), B, C, key=NEXT)
    user.window.workspace.open_payment(office.id, NEXT)
    user.settle()

    def last_look():
        user.expect(f"{A.account} → {OTHER}")
        user.click("Approve")
        user.expect("Tick each point")
        user.tick_all()
        user.click("Approve")

    user.click("Approve…", "One person", last_look)
    assert (office.standing(NEXT).state, len(directory(user.desk).rows)) == ("to-send", 3)

    user.tab("Settlements")
    user.pick(IVANOV.name, double=True)
    split = user.submit("Split", {"reason": "a namesake"})
    user.menu("Edit", "Split into two holders…", lambda: (user.tick_all(last=1), split()))
    assert [row[1][:8] for row in user.rows()] == ["Coupon 1"]
    merge = user.submit("Merge", {"reason": "one after all"})
    user.menu("Edit", "Merge with another holder…", lambda: (user.pick(OTHER), merge()))
    assert len(user.rows()) == 2
