"""Between an issue's terms and what the editor's form holds."""

from copy import deepcopy

from bondoffice.core.common.decoding import Plain, decode, encode, to_int
from bondoffice.core.common.problems import InputError
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.forms.coupon_rule import rule_for_form, rule_from_form


def form_values(data: Plain) -> Plain:
    """A range that runs to the last coupon shows no end, so it follows the number of periods."""
    values = deepcopy(data)
    periods = values.get("periods", {})
    if "coupons" in values:
        values["coupons"] = list(map(rule_for_form, values["coupons"]))
    values["_length"] = next((name for name in ("ends", "months") if periods.get(name)), "days")
    for item in (*values.get("coupons", ()), *values.get("resets", ())):
        if item.get("last") == (periods.get("count") or len(periods.get("ends", ()))):
            del item["last"]
    return values


def terms_values(terms: Terms) -> Plain:
    return form_values(encode(terms))


def completed(values: Plain) -> tuple[Plain, dict[str, str]]:
    """The issue file's keys for a form's values, and how to turn a coupon's key back into its row's."""
    data = deepcopy(values)
    periods = data.setdefault("periods", {})
    try:
        count = len(periods.get("ends", ())) or to_int(periods.get("count"))
    except ValueError:
        count = 1
    for item in (*data.get("coupons", ()), *data.get("resets", ())):
        item.setdefault("last", count)
    # A fixed range with no rate typed is a rate not known yet.
    rules = map(rule_from_form, data.get("coupons", ()))
    kept = [(n, rule) for n, rule in enumerate(rules, 1) if rule["kind"] != "fixed" or "rate" in rule]
    data["coupons"] = [rule for _number, rule in kept]
    return data, {f"coupons[{new}]": f"coupons[{old}]" for new, (old, _rule) in enumerate(kept, 1)}


def sketch(data: Plain) -> Terms:
    """Terms good enough to draw a schedule from, while the names and the quantity are still blank."""
    blanks = {"issuer": "…", "series": "…", "quantity": 1}
    rules = [rule for rule in data["coupons"] if "spread" in rule or not rule["kind"].startswith("key-rate")]
    if len(rules) < len(data["coupons"]) and rules:
        raise InputError()
    return decode(Terms, blanks | data | {"coupons": rules})
