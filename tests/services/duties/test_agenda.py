"""Only the duties of the days asked for are worked out. They must be those of the whole agenda."""

import random
from datetime import date, timedelta

from bondoffice.demo.book import fill_demo
from bondoffice.services.duties.agenda import duties_between
from bondoffice.services.issues.issues import save_issue
from tests.support import fixed


def seen(duties):
    return sorted((duty.date, duty.issue.id, duty.key, str(duty.sum), duty.forecast, duty.done) for duty in duties)


def test_any_span_of_days_has_the_duties_that_the_whole_agenda_has_in_it(desk):
    fill_demo(desk)
    for number, role in enumerate(("paying-agent", "depository")):
        monthly = {"periods": {"count": 30, "days": 29}, "count": 30, "start": "2026-05-04"}
        save_issue(desk, fixed("12", series=f"M{number}", role=role, tax_agent=True, **monthly))
    every, chance = duties_between(desk, date.min, date.max), random.Random(1)
    assert {"tax-notice", "tax-return", "personal-tax", "pass-others", "default"} <= {duty.kind for duty in every}
    near = sorted({duty.date for duty in every if abs(duty.date - desk.today) < timedelta(500)})
    spans = [(day, day) for day in near] + [(d, d + timedelta(chance.randrange(60))) for d in chance.sample(near, 40)]
    for first, last in spans:
        assert seen(duties_between(desk, first, last)) == seen(d for d in every if first <= d.date <= last)
