"""A dialog is as tall as what it now holds."""

from datetime import timedelta

from tests.office import Office
from tests.ui.payments.test_payment_run import open_payment


def test_the_one_pass_dialog_grows_for_a_field_and_gives_the_room_back(user):
    office = Office(user.desk, role="issuer", start=user.desk.today - timedelta(90))
    open_payment(user, office.id)
    heights = []

    def use():
        for values in ({}, {"reword": True}, {"reword": False}, {"first_number": "7"}):
            user.fill(values)
            heights.append(user.top.height())
        user.click("Cancel", "Discard")

    user.click("Approve and export…", use)
    first, opened, *later = heights
    assert (opened > first, later) == (True, [first, first])
