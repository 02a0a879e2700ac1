"""Money that had not gone yet: it goes where format 3 would have sent it, or stays held."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from sqlite_utils import Database

from bondoffice.i18n import _
from bondoffice.store.upgrades.to_format_4.doubts import TWO_ACCOUNTS, Doubt, Doubts
from bondoffice.store.upgrades.to_format_4.old_book import Payee, Run, Share, Transfer, transfers_of
from bondoffice.store.upgrades.to_format_4.orders import Hold
from bondoffice.store.upgrades.to_format_4.writing import insert, payee_ids

# By the register's lines, which are what the ledger pays.
_UNSENT = "paid + pending < (SELECT sum(income + principal - tax) FROM run_lines WHERE transfer_id = transfers.id)"
_RELEASED = "id IN (SELECT transfer_id FROM movements WHERE kind IN ('returned', 'released') AND kind = 'released')"


class _Listed(NamedTuple):
    holder_id: int
    account: str


class _Route(NamedTuple):
    details_id: int
    payee: Payee


def _shares(db: Database, runs: Sequence[Run], where: str) -> Iterator[tuple[Run, Transfer, Share]]:
    for run in (run for run in runs if not run.cancelled):
        for transfers in transfers_of(db, run, where):
            yield from ((run, transfer, share) for transfer in transfers for share in transfer.shares)


def _listed(share: Share) -> _Listed:
    return _Listed(share.holder_id, share.listed.account)


def _corrections(db: Database, runs: Sequence[Run]) -> dict[_Listed, _Route]:
    by_holder: dict[int, dict[_Listed, _Route]] = {}
    for _run, transfer, share in _shares(db, runs, _RELEASED):
        routes = by_holder.setdefault(share.holder_id, {})
        if transfer.payee == share.listed and _listed(share) not in routes:
            continue
        # A later register had the corrected account on its line, and the lists still have the first one.
        for listed, route in routes.items():
            if route.payee.account == share.listed.account:
                routes[listed] = route._replace(payee=transfer.payee)
        routes[_listed(share)] = _Route(share.details_id, transfer.payee)
    return {listed: route for routes in by_holder.values() for listed, route in routes.items()}


def _save(db: Database, obligation_id: int | None, routes: Sequence[_Route]) -> None:
    ids = payee_ids(db, (route.payee for route in routes))
    rows = ((route.details_id, obligation_id, ids[route.payee]) for route in routes)
    insert(db, "account_changes", "details_id, obligation_id, payee_id", rows)


def _route_obligation(db: Database, runs: Sequence[Run], corrected: Mapping[_Listed, _Route], doubts: Doubts) -> None:
    obligation_id = runs[0].obligation_id
    wanted: dict[_Listed, Payee] = {}
    pinned: dict[_Listed, _Route] = {}
    clashes: dict[_Listed, Doubt] = {}
    for _run, transfer, share in _shares(db, runs, _UNSENT):
        listed, payee = _listed(share), transfer.payee
        if payee != (corrected[listed].payee if listed in corrected else share.listed):
            pinned[listed] = _Route(share.details_id, payee)
        other = wanted.setdefault(listed, payee)
        if (other.account, other.bic) != (payee.account, payee.bic) and (listed in pinned or listed in corrected):
            values = {"name": share.name, "account": other.account, "other": payee.account}
            clashes[listed] = Doubt(TWO_ACCOUNTS, values)
    for listed, doubt in clashes.items():
        doubts.add(obligation_id, doubt)
        doubts.hold(obligation_id, [listed.holder_id])
    _save(db, obligation_id, list(pinned.values()))


def route_unsent(db: Database, runs: Sequence[Run], doubts: Doubts) -> None:
    """A correction holds from now on, but did not reach the registers that were approved before it."""
    corrected = _corrections(db, runs)
    _save(db, None, list(corrected.values()))
    by_obligation: dict[int, list[Run]] = {}
    for run in runs:
        by_obligation.setdefault(run.obligation_id, []).append(run)
    for own in by_obligation.values():
        _route_obligation(db, own, corrected, doubts)


def hold_unsent(db: Database, runs: Sequence[Run], holds: Mapping[Hold, str], doubts: Doubts) -> None:
    held = {hold.obligation_id for hold in holds}
    concerned = [run for run in runs if run.obligation_id in held or doubts.holds_any(run.obligation_id)]
    in_doubt, flags = _("The upgrade left this in doubt. See Check book."), {}
    for run, _transfer, share in _shares(db, concerned, _UNSENT):
        hold = Hold(run.obligation_id, share.holder_id)
        if hold in holds or doubts.holds(*hold):
            flags[hold] = (run.obligation_id, share.details_id, "hold", holds.get(hold, in_doubt))
    insert(db, "flags", "obligation_id, details_id, kind, note", flags.values())
