"""Asking the exchange about one issue. Nothing is sent but its ISIN, and the exchange's own code for it."""

from urllib.parse import quote

from bondoffice.core.common.identifiers import fold_isin, isin_problem
from bondoffice.core.common.problems import InputError, refusal
from bondoffice.core.moex.listing import Listing
from bondoffice.i18n import _
from bondoffice.readers.moex.replies import Blocks, blocks_of, listing_of
from bondoffice.readers.network import NoReply, reply_to

ADDRESS = "https://iss.moex.com/iss"


def _failure(cause: str) -> str:
    return _("The exchange's service failed: {cause}. Try later, or load its saved replies.", cause=cause)


def _ask(request: str) -> Blocks:
    try:
        return blocks_of(reply_to(f"{ADDRESS}/{request}iss.meta=off&lang=ru"))
    except NoReply as error:
        raise error.told(_failure(str(error))) from None
    except InputError:
        raise InputError(_failure(_("its reply could not be read"))) from None


def fetch_listing(isin: str) -> Listing:
    if problem := isin_problem(isin):
        raise refusal(problem, "isin")
    isin = fold_isin(isin)
    found = [row for row in _ask(f"securities.json?q={isin}&").get("securities", ()) if row.get("isin") == isin]
    if not (found and found[0].get("secid")):
        raise refusal(
            _("The exchange does not list {isin}. Check it, or enter the issue another way.", isin=isin), "isin"
        )
    code = quote(str(found[0]["secid"]), safe="")
    blocks = _ask(f"securities/{code}.json?") | _ask(f"securities/{code}/bondization.json?limit=unlimited&")
    listing = listing_of(blocks | {"securities": found})
    if listing.isin != isin:
        raise InputError(_failure(_("its reply could not be read")))
    return listing
