"""Notices that hold or release a payment."""

from datetime import date
from typing import Final

from vorsorge.accounts.domain.benefits import vested
from vorsorge.accounts.domain.events import Fact, Rank
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.transactions import Desk, Transaction, TransactionType
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_NOTICES_BEGAN: Final = date(2022, 1, 1)


class MaintenanceNoticed(Fact, frozen=True, tag="maintenance_noticed"):
    rank = Rank.PERSON

    def check(self, walk: Walk) -> None:
        if walk.day < _NOTICES_BEGAN:
            cause = say("Art. 40 BVG has applied only since {day}", day=_NOTICES_BEGAN)
            raise Refusal(cause, field="date")

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(maintenance_notice=position.records.maintenance_notice or on)


class OnMaintenance(Fact, frozen=True):
    def check(self, walk: Walk) -> None:
        if not walk.position.records.maintenance_notice:
            cause = say("there is no maintenance notice on {day}", day=walk.day)
            raise Refusal(cause, field="date")


class MaintenanceReported(OnMaintenance, frozen=True, tag="maintenance_reported"):
    rank = Rank.CONDITIONS

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(maintenance_report=on)


class MaintenanceRevoked(OnMaintenance, frozen=True, tag="maintenance_revoked"):
    rank = Rank.DAY_END

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(maintenance_notice=None, maintenance_report=None)


class ConsentGiven(Fact, frozen=True, tag="consent_given"):
    """Staff hold every consent that the payments booked so far need."""

    rank = Rank.CONSENT

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(holds=())


def _consent(desk: Desk, transaction: Transaction) -> list[Fact]:
    if not desk.walk.position.records.holds:
        desk.warnings.append(say("no payment is held on {day}", day=transaction.date))
    return [ConsentGiven()]


def _notice(desk: Desk, transaction: Transaction) -> list[Fact]:
    position = desk.walk.position
    if position.records.last_leaving and not (
        position.open_employments() or vested.total(desk.walk)
    ):
        warning = say(
            "if the benefit was transferred, forward the notice within 10 working days "
            "(Art. 24fbis FZG)"
        )
        desk.warnings.append(warning)
    return [MaintenanceNoticed()]


def _plain(name: str, summary: str, fact: type[Fact]) -> TransactionType:
    return TransactionType(name, summary, fact.rank, lambda desk, transaction: [fact()])


FACTS = (MaintenanceNoticed, MaintenanceReported, MaintenanceRevoked, ConsentGiven)
TYPES = (
    TransactionType(
        "maintenance_notice", "A cantonal office has flagged the member", Rank.PERSON, _notice
    ),
    _plain(
        "maintenance_report",
        "The day on which the report of a coming payment was delivered to that office",
        MaintenanceReported,
    ),
    _plain("maintenance_end", "The office has revoked its notice", MaintenanceRevoked),
    TransactionType(
        "consent",
        "The missing consents have come, which releases held payments",
        Rank.CONSENT,
        _consent,
    ),
)
