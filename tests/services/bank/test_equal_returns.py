"""Two issues pay one holder the same sum on the same day, and both come back."""

from bondoffice.services.bank import hand_marks, statements
from tests.office import B, Office, credit
from tests.support import day


def test_the_return_that_cites_its_order_is_matched_before_the_one_that_does_not(desk):
    offices = [Office(desk, series=series) for series in ("01", "02")]
    first, second = (next(o for o in office.pay() if o.payee.account == B.account) for office in offices)
    back = day("2026-09-23")
    hand_marks.mark_returned(desk, second.id, back, "made up")
    vague = credit(first.amount, "23.09.2026", f"Возврат, счет {B.account} не найден")
    cited = credit(second.amount, "23.09.2026", f"Возврат п/п № {second.number}", Номер=7002)
    assert offices[0].load(vague, cited) == ["returned", "returned"]
    assert [match.order.number for match in statements.lines_between(desk, back, back)] == [first.number, second.number]
