import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner

from bondoffice.cli import main
from tests.support import EXAMPLES, ROOT, shared

R, K, N = EXAMPLES["R"], EXAMPLES["K"], EXAMPLES["N"]


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def data(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def holders(tmp_path, text):
    path = tmp_path / "list.csv"
    path.write_text(text, encoding="utf-8")
    return path


def test_schedule_prints_a_line_per_file():
    royal, kniga = data("schedule", R, K)
    assert royal["periods"][0] == {
        "number": 1,
        "start": "2024-11-29",
        "end": "2024-12-29",
        "record_date": "2024-12-28",
        "payment_date": "2025-01-09",
        "face": "1000.00",
        "coupon": "23.84",
        "principal": "0.00",
        "status": "final",
        "provisional": False,
    }
    assert (kniga["periods"][2]["coupon"], kniga["periods"][2]["status"]) == (None, "unset")


def test_the_readable_table_follows_the_language():
    assert "09.01.2025" in run("schedule", R).stdout
    assert "23,84" in run("schedule", R, "--lang", "ru").stdout


def test_accrued():
    assert data("accrued", N, "--on", "2026-12-10") == [{"accrued": "8.01"}]
    assert "Rate: 26.00% a year" in run("accrued", N, "--on", "2026-12-10", "--lang", "en").stdout


@pytest.mark.parametrize(
    "name", ["clean.csv", "excel-russian.csv", "from-1c.xlsx", "lost-zeros.xlsx", "really-html.xls"]
)
def test_register_reads_every_spelling_of_the_list(name):
    (register,) = data("register", R, "--coupon", 1, "--holders", shared(f"holder-lists/{name}"))
    assert list(register["total"].values()) == [15276, "364179.84", "0.00", "0.00", "364179.84"]
    assert [register["lines"][2][key] for key in ("inn", "bic", "quantity")] == ["020000000363", "044525998", 259]


@pytest.mark.parametrize(
    ("issue", "coupon", "quantity", "cause"),
    [
        (R, 24, 1, "estimate"),
        (K, 3, 1, "no rate yet"),
        (R, 1, 50368, "1 more"),
        (R, 1, "1.5", "whole"),
        (R, 99, 1, "no coupon"),
    ],
)
def test_register_refuses_and_leaves_no_file(issue, coupon, quantity, cause, tmp_path):
    source = holders(tmp_path, f"name;quantity\nA;{quantity}\n")
    result = run("register", issue, "--coupon", coupon, "--holders", source, "-o", tmp_path / "out.xlsx")
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["list.csv"]


def test_a_short_list_only_warns(tmp_path):
    result = run("register", R, "--coupon", 1, "--holders", holders(tmp_path, "name;quantity\nA;1\n"))
    assert result.exit_code == 0
    assert "fewer" in result.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a screen")
def test_without_a_screen_commands_work_and_the_window_explains(tmp_path):
    bare = {
        key: value for key, value in os.environ.items() if key not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    program = [sys.executable, "-m", "bondoffice"]
    window = subprocess.run(program, env=bare, cwd=ROOT, capture_output=True, text=True)
    assert window.returncode == 2
    assert "no screen" in window.stderr
    subprocess.run([*program, "schedule", R, K, "-o", tmp_path / "a.pdf"], env=bare, cwd=ROOT, check=True)
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_register_withholds_tax():
    (register,) = data("register", R, "--coupon", 1, "--holders", shared("holder-lists/clean.csv"), "--withhold")
    assert list(register["total"].values()) == [15276, "364179.84", "0.00", "39377.00", "324802.84"]


def test_tax_is_never_guessed(tmp_path):
    result = run("register", R, "--coupon", 1, "--holders", holders(tmp_path, "name;quantity\nA;1\n"), "--withhold")
    assert result.exit_code == 2
    assert "no tax status: A" in result.stderr


def test_allot(tmp_path):
    rows = (
        "Участник;Количество;Ставка;Время\n"
        + "A;300000;11,90;11:02\nB;250000;12;11:05\nC;250000;12;11:01\nD;100000;12,1;11:00"
    )
    for options, rate, fills in (
        ((), "12.00", [300000, 150000, 250000, 0]),
        (("--rate", "11.9"), "11.90", [300000, 0, 0, 0]),
    ):
        (answer,) = data("allot", K, "--bids", holders(tmp_path, rows), *options)
        assert (answer["rate"], [line["quantity"] for line in answer["lines"]]) == (rate, fills)


def test_buyback(tmp_path):
    tenders = holders(tmp_path, "Наименование;Количество\nA;700\nB;500\nC;301")
    arguments = "buyback", N, "--tenders", tenders, "--limit", 1000, "--price", 101, "--on", "2026-12-10"
    assert [list(line.values()) for line in data(*arguments)[0]["lines"]] == [
        ["A", 466, "356727.66"],
        ["B", 333, "254914.83"],
        ["C", 200, "153102.00"],
    ]
    assert "764,744.49" in run(*arguments).stdout


def test_agenda(tmp_path):
    events = {(event["kind"], event["coupon"]): event["date"] for event in data("agenda", K)[0]["events"]}
    assert [events[key] for key in (("put-opens", 2), ("rate-decision", 3), ("funding", 2))] == [
        "2007-02-16",
        "2007-02-13",
        "2007-02-22",
    ]
    assert run("agenda", K, N, "-o", tmp_path / "a.ics").exit_code == 0
    assert run("schedule", K, "-o", tmp_path / "b.ics").exit_code == 2


def test_late():
    # 100,000 bonds at 21.37, two days late at 20%: 2,137,000 × 20 × 2 / 36500.
    expected = {"amount": "2137000.00", "state": "technical-default", "interest": "2341.92"}
    assert data("late", N, "--coupon", 1, "--paid", "2025-07-05") == [expected]
    assert "--rate" in run("late", K, "--coupon", 1, "--paid", "2006-09-10").stderr
    assert data("late", K, "--coupon", 1, "--paid", "2006-09-10", "--rate", "11.5")[0]["state"] == "default"
