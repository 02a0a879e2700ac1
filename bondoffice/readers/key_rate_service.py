"""The Bank of Russia's key-rate service. This is the only code that touches the network."""

import time
from datetime import date
from decimal import Decimal
from http.client import HTTPException
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from bondoffice.core.common.decoding import to_date, to_decimal
from bondoffice.core.common.problems import InputError
from bondoffice.i18n import _
from bondoffice.progress import tracked
from bondoffice.readers.tables import parse_xml

ADDRESS = "https://www.cbr.ru/DailyInfoWebServ/DailyInfo.asmx"
TIMEOUT = 15.0
_MAX_BYTES = 5_000_000

_ENVELOPE = (
    '<?xml version="1.0" encoding="utf-8"?><soap:Envelope xmlns:soap="http://schemas.xmlsoap.org/soap/envelope/">'
    '<soap:Body><KeyRateXML xmlns="http://web.cbr.ru/"><fromDate>{}</fromDate><ToDate>{}</ToDate></KeyRateXML>'
    "</soap:Body></soap:Envelope>"
)
_HEADERS = {"Content-Type": "text/xml; charset=utf-8", "SOAPAction": '"http://web.cbr.ru/KeyRateXML"'}


def check_address(address: str) -> None:
    if not address.lower().startswith(("http://", "https://")):
        raise InputError(_("The address must start with https:// or http://."))


def fetch_key_rates(address: str, first: date, last: date) -> list[tuple[date, Decimal]]:
    check_address(address)
    try:
        reply = _post(address, _ENVELOPE.format(first, last).encode())
    except HTTPError as error:
        error.close()
        raise _failed(_("it answered with error {code}", code=error.code)) from None
    except (OSError, HTTPException, ValueError) as error:
        cause = getattr(error, "reason", error)
        raise _failed(_("it did not answer in time") if isinstance(cause, TimeoutError) else str(cause)) from None
    return parse_key_rates(reply)


def _post(address: str, body: bytes) -> bytes:
    deadline, data = time.monotonic() + TIMEOUT, bytearray()
    with urlopen(Request(address, body, _HEADERS), timeout=TIMEOUT) as response:
        # The socket's time-out is per read, so a reply that drips in needs a deadline of its own.
        for part in tracked(iter(lambda: response.read1(65536), b""), step=1):
            data += part
            if time.monotonic() > deadline or len(data) > _MAX_BYTES:
                raise TimeoutError
    return bytes(data)


def parse_key_rates(reply: bytes) -> list[tuple[date, Decimal]]:
    try:
        root = parse_xml(reply)
        # The date is taken as written: converting its time zone would move it a day back.
        rows = [
            (to_date((item.findtext("{*}DT") or "").strip()[:10]), to_decimal(item.findtext("{*}Rate")))
            for item in root.iter("{*}KR")
        ]
    except ValueError:
        raise _failed(_("its reply could not be read")) from None
    if not rows:
        raise _failed(root.findtext(".//faultstring", "")[:200] or _("its reply has no rates"))
    if len(dict(rows)) != len(set(rows)) or not all(0 < rate <= 100 for _day, rate in rows):
        raise _failed(_("its reply could not be read"))
    return rows


def _failed(cause: str) -> InputError:
    message = _("The key-rate service failed: {cause}. Nothing was changed. Try later, or load the table by hand.")
    return InputError(message.format(cause=cause))
