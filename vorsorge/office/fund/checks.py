"""Checks over all members: against the law's minimum, and of the ledger against its events."""

from collections import Counter
from datetime import date
from typing import Final

from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from vorsorge.accounts import audit, fund, oversight
from vorsorge.books import checks as books
from vorsorge.members import employers
from vorsorge.office import access
from vorsorge.office.access import Identity, User
from vorsorge.office.errands import errand
from vorsorge.office.fund import runs
from vorsorge.office.fund.runs import Failure
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money

LISTED: Final = 1_000


class BenefitTotal(Struct):
    benefit: str
    plan: Money
    """What the plans alone would give."""
    bvg: Money
    members_below: int
    shortfall: Money


class Below(Struct):
    identity: Identity
    benefit: str
    plan: Money
    bvg: Money


class Parity(Struct):
    """An employer's yearly contributions (Art. 66 BVG)."""

    employer_name: str
    employees_pay: Money
    employer_pays: Money
    shortfall: Money


class Comparison(Struct):
    on: date
    members: int
    totals: list[BenefitTotal]
    below_count: int
    below: list[Below]
    """The `LISTED` largest shortfalls. The ledger pays the minimum, at the fund's cost."""
    parity: list[Parity]


class Verified(Struct):
    members: int
    events: int
    posted_balance: Money
    posted_bvg_balance: Money
    finding_count: int
    findings: list[Failure]
    """The first `LISTED`."""


def _check_day(user: User, on: date) -> None:
    access.require(user, Right.READ_FIGURES)
    fund.current().rules.law(on.year)


@errand("compare", _("Comparison with the BVG minimum"), Right.READ_FIGURES, check=_check_day)
def compare(user: User, on: date) -> Comparison:
    _check_day(user, on)
    found, names = oversight.Comparison(on), employers.names()
    counts, gaps = Counter[str](), Counter[str]()
    for _person, each in found.below:
        counts[each.benefit] += 1
        gaps[each.benefit] += each.bvg - each.plan
    # By id among equals, since the order of the AHV numbers would tell an actuary of them.
    worst = sorted(found.below, key=lambda pair: (pair[1].plan - pair[1].bvg, pair[0].pk))[:LISTED]
    people = access.identities(user, {person.pk for person, _each in worst})
    parity = [
        Parity(names[key], each.employees_pay, each.employer_pays, each.shortfall)
        for key, each in found.parity.items()
    ]
    return Comparison(
        on,
        found.members,
        [BenefitTotal(k, v.plan, v.bvg, counts[k], gaps[k]) for k, v in found.totals.items()],
        len(found.below),
        [Below(people[person.pk], each.benefit, each.plan, each.bvg) for person, each in worst],
        sorted(parity, key=lambda each: each.employer_name.casefold()),
    )


@errand("verify", _("Check of the ledger"), Right.READ_MEMBERS)
def verify(user: User) -> Verified:
    """Replay everything. It changes nothing, so an auditor may. Call it outside a transaction."""
    access.require(user, Right.READ_MEMBERS)
    return _verified(user, books.verify())


@errand("rebuild", _("Rebuild of the stored figures"), Right.RUN)
def rebuild(user: User) -> Verified:
    """Restore all stored state from the events."""
    access.require(user, Right.RUN)
    return _verified(user, audit.rebuild())


def _verified(user: User, found: audit.Audit) -> Verified:
    sums = found.members, found.events, found.posted_balance, found.posted_bvg_balance
    return Verified(*sums, len(found.findings), runs.named(user, found.findings[:LISTED]))
