"""When withheld tax must reach the budget."""

from datetime import date

from dateutil.relativedelta import relativedelta

from bondoffice.core.market.workdays import DAY, WorkCalendar


def tax_due(withheld: date, calendar: WorkCalendar, *, personal: bool = True) -> date:
    """When tax withheld on a day must reach the budget. A company's is due on the 28th of the next month."""
    step = DAY
    if not personal:
        due = withheld + relativedelta(months=1, day=28)
    elif withheld.day <= 22:
        due = withheld.replace(day=28)
    elif withheld.month < 12:
        due = withheld + relativedelta(months=1, day=5)
    else:
        due, step = withheld.replace(day=31), -DAY
    while not calendar.is_tax_day(due):
        due += step
    return due
