"""The purpose of an old order, which format 3 did not keep."""

import re
import unicodedata
from datetime import date

from bondoffice.store.upgrades.to_format_4.old_book import Run

USUAL = "{payment} по облигациям {issuer} {series} {number}, {quantity} шт. НДС не облагается"
USUAL_FOR_TAX = "ЕНП"
_TITLES = {
    "coupon": "Купон {}",
    "amortisation": "Купон {} и амортизация",
    "redemption": "Купон {} и погашение",
    "call": "Купон {} и досрочное погашение",
    "put": "Выкуп по оферте",
    "buyback": "Приобретение по соглашению",
    "demand": "Погашение по требованию",
    "guarantee": "Выплата поручителя",
    "return": "Возврат средств инвестирования",
}
_TYPOGRAPHY = str.maketrans("«»“”„‘’–—−‐‑", '"""""\'\'-----') | str.maketrans({"…": "...", "\u00ad": ""})


def wording_for(template: str, run: Run) -> str:
    terms, payment = run.frozen["terms"], run.payment
    title = _TITLES[payment["kind"]].format(payment["coupon"])
    numbers = [terms[key] for key in ("registration_number", "isin") if terms.get(key)]
    values = {
        "payment": f"Доплата: {title.lower()}" if run.supplementary else title,
        "issuer": terms["issuer"],
        "series": terms["series"],
        "number": numbers[0] if numbers else "",
        "record_date": f"{date.fromisoformat(payment['record_date']):%d.%m.%Y}",
        "quantity": "\ue000",  # these two are gaps, which each order fills
        "tax": "\ue001",
    }
    text = re.sub(r"{(\w+)}", lambda match: values.get(match[1], match[0]), template)
    if run.by_issuer and payment["kind"] != "guarantee" and numbers and not any(number in text for number in numbers):
        text = f"{numbers[0]} {text}"
    text = " ".join(re.sub(r"[\x00-\x1f\x7f]", " ", text).split()).replace(" ,", ",")
    return unicodedata.normalize("NFC", text).translate(_TYPOGRAPHY)
