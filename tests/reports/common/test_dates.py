from datetime import date

import pytest

from bondoffice.i18n import in_language
from bondoffice.reports.common.dates import month_name, short_month, weekday_name


@pytest.mark.parametrize(
    ("code", "month", "short", "monday"),
    [
        ("en", "May 2026", "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec", "Monday"),
        ("ru", "Май 2026", "янв фев мар апр май июн июл авг сен окт ноя дек", "Понедельник"),
    ],
)
def test_names_stand_alone(code, month, short, monday):
    with in_language(code):
        assert month_name(date(2026, 5, 31)) == month
        assert [short_month(date(2026, number, 1)) for number in range(1, 13)] == short.split()
        assert weekday_name(0) == monday
