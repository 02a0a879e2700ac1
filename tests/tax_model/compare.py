"""Everything that the program says about tax, against the model."""

from collections import Counter, defaultdict
from datetime import date
from decimal import Decimal as D

from bondoffice.core.tax.deadlines import HalfMonth, Quarter
from bondoffice.services.duties import agenda
from bondoffice.services.holders.holder_card import holder_card
from bondoffice.services.ledger import ledger
from bondoffice.services.ledger.tax_differences import differences
from bondoffice.services.tax import lines, tax_filings, tax_year
from bondoffice.services.upkeep import book_check
from tests.office import B
from tests.tax_model.law import ABROAD, COMPANIES, TRADED

YEARS = (2026, 2027)


def same(found, wanted, what):
    """To the kopeck. A key that one side lacks counts as zero."""
    pairs = {key: (found.get(key, 0), wanted.get(key, 0)) for key in {*found, *wanted}}
    wrong = sorted(f"{key}: {one} / {other}" for key, (one, other) in pairs.items() if one != other)
    assert not wrong, f"{what} (program / model): {wrong}"


def registers(user):
    for payment, found in user.read_settlements().items():
        for account in user.accounts(payment):
            theirs = found.account_of(user.holder_id(account.who))
            sums = {"due": theirs.due, "tax": theirs.tax, "owed": theirs.owed} if theirs else {}
            with_bank = sum(i.move.amount for i in user.sent if i.with_bank and i.move and i.account is account)
            same(
                sums,
                {"due": account.income + account.principal, "tax": account.tax, "owed": account.owed_with(with_bank)},
                f"register: {payment}",
            )


def years_differences(user):
    wanted = {(user.holder_id(who), year): user.law.difference(who, year) for who in user.people() for year in YEARS}
    same({(item.holder_id, item.year): item.amount for item in differences(user.desk)}, wanted, "differences")
    return wanted


def today(user):
    wanted, found = Counter(), Counter()
    for (_holder, year), amount in years_differences(user).items():
        wanted[str(year), "tax-not-withheld" if amount > 0 else "tax-in-excess"] += abs(amount)
    for duty, _state in agenda.to_do(user.desk):
        if duty.kind in ("tax-not-withheld", "tax-in-excess"):
            found[duty.period, duty.kind] += duty.amount
    same(found, wanted, "Today")


def first_day(row):
    return row.day.replace(day=23 if row.day.day > 22 and row.kbk != COMPANIES else 1)


def notices(user, rows):
    wanted, found = Counter(), Counter()
    for row in rows:
        wanted[first_day(row), row.kbk] += max(row.tax, 0)
    for half in (half for year in YEARS for number in range(1, 5) for half in Quarter(year, number).halves):
        for line in tax_year.right_notice(user.desk, half):
            found[line.key.first_day, line.key.kbk] = line.amount
    assert min(found.values(), default=0) >= 0, "a notice is negative"
    same(found, wanted, "notices")
    for half in {HalfMonth.of(line.lot.day) for year in YEARS for line in lines.lines_in(user.desk, year)}:
        of_year = (line for line in lines.with_refunds_in(user.desk, half.year) if HalfMonth.of(line.lot.day) == half)
        assert Counter(tax_year.lines_of_half(user.desk, half)) == Counter(of_year), f"the holders behind {half}"


def by_person(rows):
    """{(person, rate, КБК): (due, withheld less refunds, beyond what is due)}

    The last is of all the person's rates together, and is shown under the first that lean the same way.
    """
    due, tax, left, found = Counter(), Counter(), Counter(), {}
    for row in rows:
        due[row.who, row.rate, row.kbk] += row.due
        tax[row.who, row.rate, row.kbk] += row.tax
        left[row.who] += row.tax - row.due
    for key in sorted(due, key=lambda key: key[1:]):
        beyond = sorted((0, tax[key] - due[key], left[key[0]]))[1]
        left[key[0]] -= beyond
        found[key] = due[key], tax[key], beyond
    return found


def six_ndfl(user, rows, quarter):
    wanted, people = Counter(), defaultdict(set)
    rows = [row for row in rows if row.kbk != COMPANIES and date(quarter.year, 1, 1) <= row.day <= quarter.last]
    for row in rows:
        place = (row.day.month - 1) % 3 * 2 + (row.day.day > 22) + 1
        for rate, line in ((0, "02"), (row.rate, "16")) if row.tax >= 0 else ((0, "03"), (row.rate, "19")):
            wanted[row.kbk, rate, line + "0"] += abs(row.tax)
            if row.day >= quarter.first and line != "19":
                wanted[row.kbk, rate, f"{line}{place}"] += abs(row.tax)
        for line, amount in (("120", row.income), ("131", row.income), ("140", row.due)):
            wanted[row.kbk, row.rate, line] += amount
        if row.income:
            people[row.kbk, row.rate, "110"].add(row.who)
    wanted.update({key: len(own) for key, own in people.items()})
    for (_who, rate, kbk), (*_sums, beyond) in by_person(row for row in rows if row.year == quarter.year).items():
        wanted[kbk, rate, "180"] += max(beyond, 0)
        wanted[kbk, rate, "170"] += max(-beyond, 0) * (quarter.number == 4)
    figures, checks = tax_filings.six_ndfl_reports(user.desk, quarter, whole=False)[:2]
    found = {(row[1], int(row[2] or 0), row[3]): D(row[5] or 0) for row in figures.rows if row[3] not in ("100", "105")}
    assert min(found.values(), default=0) >= 0, "a line of 6-NDFL is negative"
    same(found, wanted, f"6-NDFL: {quarter.key}")
    # No notice is filed here, and 140 also makes up for an opening that was not taxed at the year's rate.
    expected = ("notices", *["the rate"] * bool(user.law.openings))
    faults = [row[2] for row in checks.rows if row[1].tone == "bad" and not any(word in row[0] for word in expected)]
    assert not faults, f"6-NDFL fails its own checks: {faults}"


def certificates(user, rows, year):
    wanted, found = Counter(), Counter()
    rows = [row for row in rows if row.kbk != COMPANIES and row.year == year]
    for row in rows:
        wanted[row.who.inn, row.rate, row.kbk, row.day.month, "3023" if row.kbk == TRADED else "1011"] += row.income
    for (who, rate, kbk), (due, tax, beyond) in by_person(rows).items():
        for name, amount in (("calculated", due), ("withheld", tax), ("in_excess", max(beyond, 0))):
            wanted[who.inn, rate, kbk, name] = amount
    for person in (item.person for item in tax_year.certificates_of(user.desk, year)):
        for part in person.parts:
            key = person.holder.inn, int(part.under.rate), part.under.kbk
            found.update({(*key, *month): amount for month, amount in part.months.items()})
            found.update({(*key, name): getattr(part, name) for name in ("calculated", "withheld", "in_excess")})
    assert min(found.values(), default=0) >= 0, "a certificate is negative"
    same(found, wanted, f"certificates: {year}")


def holders_years(user, rows, year):
    wanted, found = Counter(), Counter()
    for row in (row for row in rows if row.year == year):
        wanted.update({(row.who.inn, "due"): row.due, (row.who.inn, "withheld"): row.tax})
    for who in user.holders:
        wanted[who.inn, "income"] = sum(item.income for _own, item in user.law.sums(who, year) if not item.planned)
    for item in (item for item in tax_year.holders_tax(user.desk, year) if item.inn != B.inn):
        found.update({(item.inn, name): getattr(item, name) for name in ("income", "due", "withheld")})
    # The law does not say how a company's tax due is rounded over the parts of a payment.
    own = [row for row in rows if row.kbk == COMPANIES and row.year == year]
    for key in {(row.who.inn, "due") for row in own}:
        if abs(found[key] - wanted[key]) <= sum(0 < abs(row.due - row.tax) <= 2 for row in own) * 2:
            wanted[key] = found[key]
    same(found, wanted, f"tax_year: {year}")


def foreign_return(user, rows, year):
    """Its tax is the tax due, which `holders_years` compares."""
    wanted, found = Counter(), Counter()
    for row in (row for row in rows if row.kbk == COMPANIES and row.year == year and row.is_foreign):
        wanted[row.day, row.rate] += row.income
    for row in tax_filings.foreign_report(user.desk, Quarter(year, 4)).rows:
        found[row[2], row[6]] += row[5]
    same(found, wanted, f"foreign companies: {year}")


def cards(user):
    for who in (who for who in user.holders if user.law.of(who)):
        card = holder_card(user.desk, user.holder_id(who))
        found = {year: tuple(own) for year, own in card.years.items() if any(own)}
        same(found, {year: own for year in YEARS if any(own := user.law.totals(who, year))}, "card")
        if who.tax_status != ABROAD:
            found = {year: own.difference for year, own in card.tax_years.items()}
            same(found, {year: user.law.difference(who, year) for year in YEARS}, "card's difference")


def budget(user):
    """Both count tax from its approval. What a holder has yet to give back is not the budget's until they do."""
    owed, closing = ledger.tax_owed(user.desk), user.office.closing("2028-12-31")
    live = sum(line.tax for account in user.accounts() for line in account.lines if not line.recorded)
    found = {"journal": -closing.get("tax", 0) - closing.get("tax-to-recover", 0)}
    found["debts"] = sum(debt.left for debt in owed.debts) - owed.in_excess
    same(found, dict.fromkeys(found, live - user.remitted), "owed to the budget")


def everything(user):
    rows = [row for who in user.holders for year in YEARS for row in user.law.rows(who, year)]
    notices(user, rows)
    for year in YEARS:
        holders_years(user, rows, year)
        certificates(user, rows, year)
        foreign_return(user, rows, year)
    for quarter in (Quarter(year, number) for year in YEARS for number in range(1, 5)):
        if quarter.first <= user.today and any(row.day <= quarter.last for row in rows):
            six_ndfl(user, rows, quarter)
    today(user)
    cards(user)
    budget(user)
    faults = [(item.what, item.faults) for item in book_check.checks(user.desk) if item.faults and not item.doubt]
    assert not faults, f"Check book: {faults}"
