"""What an issue's terms say of its issuer. They say it themselves, so that an issue file is whole without the book."""

from dataclasses import replace

from bondoffice.core.parties.issuers import Issuer
from bondoffice.core.terms.issue_terms import Terms
from bondoffice.core.terms.provisions import Party

PARTICULARS = ("ogrn", "address", "page")


def issuer_party(terms: Terms) -> Party:
    return next((party for party in terms.parties if party.kind == "issuer"), Party("issuer", terms.issuer))


def stated_issuer(terms: Terms) -> Issuer:
    party = issuer_party(terms)
    return Issuer(terms.issuer, terms.issuer_inn or party.inn, ogrn=party.ogrn, address=party.address, page=party.page)


def with_issuer_changes(terms: Terms, was: Issuer, now: Issuer) -> Terms:
    """Only what has changed in the record is written, so each issue otherwise keeps its own spelling."""
    party = issuer_party(terms)
    new = replace(party, **{key: getattr(now, key) for key in PARTICULARS if getattr(now, key) != getattr(was, key)})
    if now.name != was.name:
        new = replace(new, name=now.name) if party.name == terms.issuer else new
        terms = replace(terms, issuer=now.name)
    if now.inn != was.inn:
        new = replace(new, inn=now.inn) if party.inn else new
        terms = replace(terms, issuer_inn=now.inn)
    return replace(terms, parties=tuple(new if item is party else item for item in terms.parties))


def with_issuer_details(terms: Terms, issuer: Issuer) -> Terms:
    """For a notice, which takes from the record whatever the terms leave blank."""
    party = issuer_party(terms)
    full = replace(party, **{key: getattr(party, key) or getattr(issuer, key) for key in ("inn", *PARTICULARS)})
    full = replace(full, inn=party.inn) if terms.issuer_inn else full
    return replace(terms, parties=(full, *(item for item in terms.parties if item is not party)))
