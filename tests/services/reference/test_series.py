"""Series from a loopback service, from tables and by hand. Every value after the shipped ones is made up."""

import threading
from datetime import timedelta
from decimal import Decimal as D
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from bondoffice.core.common.problems import InputError
from bondoffice.readers.lists import load_list, series_table
from bondoffice.services.issues.issues import save_issue
from bondoffice.services.reference import reference, series
from tests.support import TODAY, day, fixed

RUONIA = {"first": 1, "last": 4, "kind": "floating", "index": "ruonia", "observe": "daily", "lag": 7}
DAYS = [TODAY - timedelta(n) for n in range(600)]


def soap(row, date_tag, value_tag, value, days):
    rows = "".join(
        f"<{row}><{date_tag}>{on}T00:00:00Z</{date_tag}><{value_tag}>{value}</{value_tag}></{row}>" for on in days
    )
    return f'<Envelope><Result xmlns="http://web.cbr.ru/"><Rows xmlns="">{rows}</Rows></Result></Envelope>'.encode()


def history(days, code="R01375"):
    row = '<Record Date="{:%d.%m.%Y}" Id="{}"><Nominal>10</Nominal><Value>115,4321</Value></Record>'
    rows = "".join(row.format(on, code) for on in days)
    return f'<?xml version="1.0" encoding="windows-1251"?><ValCurs name="Юань">{rows}</ValCurs>'.encode("cp1251")


@pytest.fixture
def service(desk):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.rfile.read(int(self.headers["Content-Length"] or 0))
            asked = self.headers["SOAPAction"] or self.path
            server.asked.append(asked)
            self.send_response(200)
            self.end_headers()
            self.wfile.write(next(reply for key, reply in server.replies.items() if key in asked))

        do_POST = do_GET

        def log_message(self, *_arguments):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    working = [on for on in DAYS if desk.reference.calendar.is_working(on)]
    server.asked, server.working = [], working
    server.replies = {
        "KeyRateXML": soap("KR", "DT", "Rate", "14.00", working[:40]),
        "RuoniaXML": soap("ro", "D0", "ruo", "13.9000", working[1:]),
        "R01375": history(on + timedelta(1) for on in working),
    }
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    series.set_service_address(desk, f"http://127.0.0.1:{server.server_port}/DailyInfo.asmx")
    save_issue(desk, fixed(coupons=[RUONIA], currency="CNY"))
    yield server
    server.shutdown()
    server.server_close()


def test_one_update_fetches_what_the_book_uses(desk, service):
    proposal, remarks = series.from_the_service(desk)
    reference.save_reference(desk, proposal)
    assert (len(service.asked), service.asked[2].endswith("date_req2=21/12/2026"), remarks) == (3, True, "")
    # Friday's deals are published on Monday, and Saturday's exchange rate serves through Monday.
    known = [str(desk.reference.series[name].known_through) for name in ("key-rate", "ruonia", "cny")]
    assert known == ["2026-12-18", "2026-12-17", "2026-12-21"]
    payment = desk.issues()[0].payments[0]  # 1,000 × 13.9 × 91 / 36500 = 34.65 yuan, at 11.54321
    assert (payment.status, payment.income) == ("final", D("399.97"))


@pytest.mark.parametrize(
    ("key", "name", "reply", "cause"),
    [
        ("RuoniaXML", "ruonia", lambda days: b"", "could not be read"),
        ("RuoniaXML", "ruonia", lambda days: soap("ro", "D0", "ruo", "1", []), "no rates"),
        ("RuoniaXML", "ruonia", lambda days: soap("ro", "D0", "ruo", "", days), "could not be read"),
        ("RuoniaXML", "ruonia", lambda days: soap("ro", "D0", "ruo", "14", days[:3] + days[4:]), "no rate for 15.12"),
        ("R01375", "cny", lambda days: history([]), "no rates"),
        ("R01375", "cny", lambda days: history(days)[:-40], "could not be read"),
        ("R01375", "cny", lambda days: history(days, "R01235"), "could not be read"),
        ("R01375", "cny", lambda days: history(days).replace(b">10<", b">0<"), "could not be read"),
        ("R01375", "cny", lambda days: history(days[:3]), "has a gap"),
    ],
)
def test_a_bad_reply_leaves_its_series_alone_and_the_others_go_on(desk, service, key, name, reply, cause):
    service.replies[key] = reply(service.working)
    proposal, remarks = series.from_the_service(desk)
    assert cause in remarks
    assert proposal.series[name] == desk.reference.series[name]
    assert proposal.key_rates.known_through == day("2026-12-18")


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("cny", "nominal;data;curs;cdx\n10;15.12.2026;115,4321;Юань\n", "11.54321"),
        ("usd", "Дата\tЕдиниц\tКурс\n15.12.2026\t1\t80,125\n", "80.125"),
        (
            "ruonia",
            "Дата ставки;Ставка RUONIA, %;Объем сделок;Дата публикации\n15.12.2026;13,9;500,1;16.12.2026\n",
            "13.9",
        ),
        ("ruonia-6m", "Дата;Индекс;1 месяц;3 месяца;6 месяцев\n15.12.2026;4,5;14,1;14,2;14,3\n", "14.3"),
        ("ruonia-index", "date,value\n2026-12-15,4.13936893293238\n", "4.13936893293238"),
    ],
)
def test_a_table_gives_the_right_column_for_one_unit(tmp_path, name, text, value):
    (tmp_path / "rates.csv").write_text(text, encoding="utf-8")
    assert list(load_list(tmp_path / "rates.csv", series_table(name)).records) == [(day("2026-12-15"), D(value))]


def test_another_series_table_is_remarked_on(desk):
    assert "Check that it is of “Yuan rate”" in series.with_table(desk, "cny", [(day("2025-12-02"), D(78))]).remarks


def test_a_series_of_the_users_own_serves_an_issue_and_then_cannot_be_removed(desk):
    reference.save_reference(desk, series.with_new_series(desk, "Своя"))
    rows = [(day("2026-09-01"), D(12)), (day("2026-12-18"), D(12))]
    reference.save_reference(desk, series.with_table(desk, "своя", rows).reference)
    issue = desk.issue(save_issue(desk, fixed(coupons=[RUONIA | {"index": "своя"}])))
    assert [(p.coupon, p.status) for p in issue.schedule.periods[:2]] == [
        (D("29.92"), "final"),
        (D("29.92"), "estimate"),
    ]
    with pytest.raises(InputError, match="is used by"):
        series.without_series(desk, "своя")


def test_tables_loaded_in_any_order_close_the_gap_between_them(desk):
    for days, known in (((10, 11), "2025-07-07"), ((8,), "2025-07-08"), ((9,), "2025-07-11")):
        rows = [(day(f"2025-07-{number:02}"), D(11)) for number in days]
        reference.save_reference(desk, series.with_table(desk, "cny", rows).reference)
        assert desk.reference.series["cny"].known_through == day(known)
