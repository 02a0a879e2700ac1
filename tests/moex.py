"""The exchange's replies for a made-up bond: 12% on 1,000, four periods of 91 days, half repaid with coupon 2."""

import json

ISIN, SECID = "RU000A0ZZZZ2", "MADEUP01"
ENDS = ["2026-06-22", "2026-09-21", "2026-12-21", "2027-03-22", "2027-06-21"]
RECORDS = ["2026-09-18", "2026-12-18", "2027-03-19", "2027-06-18"]


def block(rows):
    columns = sorted({key for row in rows for key in row})
    return {"columns": columns, "data": [[row.get(key) for key in columns] for row in rows]}


def description(**changes):
    said = {"ISIN": ISIN, "NAME": "Условный эмитент БО-01", "ISSUENAME": "Биржевые облигации серии БО-01"}
    said |= {
        "INITIALFACEVALUE": "1000",
        "FACEVALUE": "500",
        "FACEUNIT": "SUR",
        "ISSUESIZE": "1000",
        "MATDATE": ENDS[-1],
    }
    return {"description": block([{"name": name, "value": value} for name, value in (said | changes).items()])}


def bondization(values=(29.92, 29.92, 14.96, 14.96), rate=12, repaid=((2, 500), (4, 500)), offers=(), records=RECORDS):
    coupons = [
        {"isin": ISIN, "startdate": ENDS[n], "coupondate": ENDS[n + 1], "recorddate": records[n], "facevalue": 500}
        | {"value": value, "value_rub": value, "valueprc": rate}
        for n, value in enumerate(values)
    ]
    repayments = [{"isin": ISIN, "amortdate": ENDS[n], "value": value} for n, value in repaid]
    return {"coupons": block(coupons), "amortizations": block(repayments), "offers": block(offers)}


def search():
    rows = [{"isin": "RU000A0JQAM6", "secid": "OTHER"}, {"isin": ISIN, "secid": SECID}]
    return {"securities": block([row | {"emitent_title": "ООО «Условный эмитент»"} for row in rows])}


def saved(folder, *replies):
    paths = [folder / f"reply{number}.json" for number in range(len(replies))]
    for path, reply in zip(paths, replies, strict=True):
        path.write_text(json.dumps(reply, ensure_ascii=False), encoding="utf-8")
    return paths
