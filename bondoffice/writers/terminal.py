"""A report as plain text, for a terminal."""

from bondoffice.reports.common.model import Report


def as_text(report: Report) -> str:
    shown = report.shown("paper")
    table = [[column.title for _index, column in shown]]
    table += [[column.text(row[index]) for index, column in shown] for row in report.rows]
    if totals := report.totals("paper"):
        table.append([column.text(cell) for (_index, column), cell in zip(shown, totals, strict=True)])
    table = [[_one_line(text) for text in texts] for texts in table]
    widths = [max(map(len, texts)) for texts in zip(*table, strict=True)]
    sides = [">" if column.numeric else "<" for _index, column in shown]
    lines = ["  ".join(f"{t:{s}{w}}" for t, s, w in zip(texts, sides, widths, strict=True)).rstrip() for texts in table]
    rule = "  ".join("-" * width for width in widths)
    lines.insert(1, rule)
    if totals:
        lines.insert(-1, rule)
    facts = [_one_line(f"{label}: {value}") for label, value in report.facts]
    return "\n".join([report.title, *facts, "", *lines, "", *map(_one_line, report.closing_lines())])


def _one_line(text: str) -> str:
    """Control characters in users' text would move the terminal's cursor."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)
