"""Capital for a home: withdrawal, repayment, pledge and its realisation (Art. 30a to 30g BVG)."""

from datetime import date
from typing import Final

from msgspec.structs import replace

from vorsorge.accounts.domain.benefits import holds, housing, limits, unknown, vested
from vorsorge.accounts.domain.benefits.capital import (
    Part,
    bvg_part,
    bvg_range,
    check_parts,
    split,
    take_out,
)
from vorsorge.accounts.domain.benefits.limits import Use
from vorsorge.accounts.domain.cases.entry import Deposit
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.events import Fact, Rank
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.records import Past, Transfer
from vorsorge.accounts.domain.transactions import (
    SELECTORS,
    Desk,
    Transaction,
    TransactionType,
    positive,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, chf, divide, swiss

_SMALLER_REPAYMENTS_FROM: Final = date(2017, 10, 1)  # Art. 7 WEFV


class ForHome(Fact, frozen=True):
    rank = Rank.WITHDRAWAL

    parts: tuple[Part, ...]
    benefit_before: Money

    @property
    def amount(self) -> Money:
        return sum(part.amount for part in self.parts)

    def move(self, walk: Walk) -> None:
        for part in self.parts:
            take_out(walk, Kind.HOME_WITHDRAWAL, part)

    def evolve(self, position: Position, on: date, version: int) -> None:
        share = sum(part.bvg_amount for part in self.parts)
        taken = Transfer(on, Kind.HOME_WITHDRAWAL, self.amount, share, self.benefit_before)
        position.note(transfers=(*position.records.transfers, taken), maintenance_report=None)


class HomeWithdrawn(ForHome, frozen=True, tag="home_withdrawn"):
    consent: bool | None = None
    cooperative: bool = False

    def check(self, walk: Walk) -> None:
        for part in self.parts:
            part.subject(walk.position)
        smallest = 1 if self.cooperative else housing.SMALLEST_WITHDRAWAL
        if self.amount < smallest:
            cause = say(
                "{amount} is below the minimum of {smallest} (Art. 5 para 1 WEFV)",
                amount=swiss(self.amount),
                smallest=swiss(smallest),
            )
            raise Refusal(cause, field="amount")
        housing.withdrawal_limit(walk, smallest).check(self.amount, Use.WITHDRAWAL, walk.day)
        check_parts(walk, self.parts)
        holds.check_consent(walk, self.consent, say("Art. 30c para 5 BVG"))
        holds.check_maintenance(walk)

    def evolve(self, position: Position, on: date, version: int) -> None:
        super().evolve(position, on, version)
        holds.hold_for_spouse(position, on, version, self.consent)
        holds.hold_for_pledgee(position, on, version)


class PledgeRealised(ForHome, frozen=True, tag="pledge_realised"):
    """From here on it counts as a withdrawal."""

    def check(self, walk: Walk) -> None:
        check_parts(walk, self.parts)
        if self.amount > (pledged := walk.position.records.pledged):
            cause = say(
                "{amount} is above the {pledged} pledged (Art. 30b BVG)",
                amount=swiss(self.amount),
                pledged=swiss(pledged),
            )
            causes = [cause, *unknown.warnings(walk, (Past.PLEDGED,))]
            raise Refusal("; ".join(causes), field="amount")

    def evolve(self, position: Position, on: date, version: int) -> None:
        super().evolve(position, on, version)
        position.note(pledged=max(position.records.pledged - self.amount, 0))


class Pledged(Fact, frozen=True, tag="pledged"):
    """The whole amount that is pledged from now on. Zero releases the pledge."""

    rank = Rank.PLEDGE

    amount: Money
    consent: bool | None = None

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk)
        if self.amount > walk.position.records.pledged:
            housing.pledge_limit(walk).check(self.amount, Use.PLEDGE, walk.day)
            holds.check_consent(walk, self.consent, say("Art. 331d para 5 OR"))

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(pledged=self.amount, reported=position.records.reported_with(Past.PLEDGED))


class HomeRepaid(Deposit, frozen=True, tag="home_repaid"):
    rank = Rank.REPAYMENT

    def check(self, walk: Walk) -> None:
        super().check(walk)
        outstanding, _ = walk.position.records.withdrawn()
        smallest = min(chf(10_000 if walk.day >= _SMALLER_REPAYMENTS_FROM else 20_000), outstanding)
        if not limits.may_repay(walk):
            cause = say(
                "it could be repaid until {last} (Art. 30d para 3 BVG)",
                last=limits.last_repayment_day(walk),
            )
            raise Refusal(cause, field="date")
        if walk.position.records.disability and not walk.cover(self.subject(walk.position)).active:
            cause = say("it could be repaid until the full disability (Art. 30d para 3 BVG)")
            raise Refusal(cause, field="date")
        if self.amount > outstanding:
            cause = say(
                "{amount} is above the {outstanding} that is withdrawn on {day} (Art. 30d BVG)",
                amount=swiss(self.amount),
                outstanding=swiss(outstanding),
                day=walk.day,
            )
            causes = [cause, *unknown.warnings(walk, (Past.WITHDRAWN,))]
            raise Refusal("; ".join(causes), field="amount")
        if self.amount < smallest:
            cause = say(
                "{amount} is below the minimum of {smallest} (Art. 7 WEFV)",
                amount=swiss(self.amount),
                smallest=swiss(smallest),
            )
            raise Refusal(cause, field="amount")

    def move(self, walk: Walk) -> None:
        self.credit(walk, Kind.HOME_REPAYMENT)

    def evolve(self, position: Position, on: date, version: int) -> None:
        repaid = Transfer(on, Kind.HOME_REPAYMENT, self.amount, self.bvg_amount)
        position.note(transfers=(*position.records.transfers, repaid))


def _parts(desk: Desk, transaction: Transaction) -> tuple[tuple[Part, ...], Money]:
    walk, employments = desk.walk, desk.insured(transaction)
    stated = transaction.bvg_amount
    parts = list(split(walk, employments, positive(transaction.amount), stated))
    for index, part in enumerate(parts if stated is None else ()):
        if walk.terms(part.subject(walk.position)).plan.home.split == "extra_first":
            parts[index] = replace(part, bvg_amount=bvg_range(walk, part)[0])
    return tuple(parts), vested.total(walk)


def _withdraw(desk: Desk, transaction: Transaction) -> list[Fact]:
    desk.warn_of_tax_on_buy_ins()
    desk.warnings += unknown.warnings(desk.walk, unknown.FOR_HOME)
    return [
        HomeWithdrawn(
            *_parts(desk, transaction), transaction.consent, bool(transaction.cooperative)
        )
    ]


def _realise(desk: Desk, transaction: Transaction) -> list[Fact]:
    if desk.walk.position.records.maintenance_notice:
        desk.warnings.append(say("it must be reported to the cantonal office (Art. 40 BVG)"))
    return [PledgeRealised(*_parts(desk, transaction))]


def _pledge(desk: Desk, transaction: Transaction) -> list[Fact]:
    records, amount = desk.walk.position.records, transaction.amount or 0
    if amount and records.maintenance_notice:
        warning = say("the pledge must be reported to the cantonal office (Art. 40 BVG)")
        desk.warnings.append(warning)
    if amount > records.pledged and records.may_have_spouse and not transaction.consent:
        warning = say("a spouse must consent to the pledge in writing (Art. 331d para 5 OR)")
        desk.warnings.append(warning)
    return [Pledged(amount, transaction.consent)]


def _repay(desk: Desk, transaction: Transaction) -> list[Fact]:
    """In the ratio of the withdrawal, or of the account if that is unknown (Art. 20a WEFV)."""
    walk, employment, amount = desk.walk, desk.employment(transaction), positive(transaction.amount)
    outstanding, bvg_outstanding = walk.position.records.withdrawn()
    if bvg_outstanding is None:
        share = bvg_part(walk, employment, amount, capped=False)
    else:
        share = divide(amount * bvg_outstanding, max(outstanding, amount))
    if transaction.bvg_amount not in (None, share):
        cause = say(
            "a repayment goes back in the ratio of the withdrawal, which gives {share} "
            "(Art. 30d para 6 BVG)",
            share=swiss(share),
        )
        raise Refusal(cause, field="bvg_amount")
    return [HomeRepaid(employment.number, amount, share)]


FACTS = (HomeWithdrawn, PledgeRealised, Pledged, HomeRepaid)
TYPES = (
    TransactionType(
        "home_withdrawal",
        "A withdrawal for a home; its BVG share is proportional unless it is given",
        Rank.WITHDRAWAL,
        _withdraw,
        required=("amount",),
        optional=("bvg_amount", "consent", "cooperative", *SELECTORS),
    ),
    TransactionType(
        "home_repayment",
        "The repayment of a withdrawal",
        Rank.REPAYMENT,
        _repay,
        required=("amount",),
        optional=("bvg_amount", *SELECTORS),
    ),
    TransactionType(
        "pledge",
        "The whole amount pledged for a home from now on; 0 releases the pledge",
        Rank.PLEDGE,
        _pledge,
        required=("amount",),
        optional=("consent",),
    ),
    TransactionType(
        "pledge_realisation",
        "The pledgee has claimed the pledged capital",
        Rank.WITHDRAWAL,
        _realise,
        required=("amount",),
        optional=("bvg_amount", *SELECTORS),
    ),
)
