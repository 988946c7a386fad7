"""Carrying out a court's order to share (Art. 122 to 124a ZGB, Art. 22 to 22e FZG)."""

from datetime import date
from functools import partial

from msgspec.structs import replace

from vorsorge.accounts.domain.benefits import holds, limits, pensions, unknown, vested
from vorsorge.accounts.domain.benefits.capital import Part, check_parts, split, take_out
from vorsorge.accounts.domain.cases.entry import Deposit
from vorsorge.accounts.domain.cases.family import DependantFact, end_marriage, recorded
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import disability_shares
from vorsorge.accounts.domain.events import Fact, Rank
from vorsorge.accounts.domain.position import Employment, Position, Relation
from vorsorge.accounts.domain.records import CivilStatus, Past, Records, Transfer
from vorsorge.accounts.domain.transactions import (
    RELATIVE,
    SELECTORS,
    Desk,
    Transaction,
    TransactionType,
    positive,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules import conversion
from vorsorge.rules.conversion import Pension
from vorsorge.rules.errors import Refusal
from vorsorge.rules.interest import carried, minimum_rate
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, Rate, allocate, divide, nearest, swiss


def _has_remarried(records: Records, proceedings: date | None) -> bool:
    """Whether a divorce concerns a marriage before the present one."""
    if records.civil_status is not CivilStatus.MARRIED:
        return False
    if proceedings and records.married_on:
        return proceedings < records.married_on
    return records.unshared_divorce


def _note_divorce(position: Position, on: date, proceedings: date | None) -> None:
    if not _has_remarried(position.records, proceedings):
        end_marriage(position, on, CivilStatus.DIVORCED)
    position.note(unshared_divorce=False)


class DivorcePaid(Fact, frozen=True, tag="divorce_paid"):
    rank = Rank.DIVORCE

    parts: tuple[Part, ...]
    start_date: date | None = None
    """Of the proceedings."""

    def check(self, walk: Walk) -> None:
        check_parts(walk, self.parts)

    def move(self, walk: Walk) -> None:
        for part in self.parts:
            if (employment := part.subject(walk.position)).passive:
                _cut_disability_pension(walk, employment, part)
            take_out(walk, Kind.DIVORCE_OUT, part)

    def evolve(self, position: Position, on: date, version: int) -> None:
        # What comes from the passive part cannot be bought back (Art. 22d para 2 FZG).
        records, active = position.records, [part for part in self.parts if part.employment > 0]
        position.note(
            divorce_gap=records.divorce_gap + sum(part.amount for part in active),
            bvg_divorce_gap=records.bvg_divorce_gap + sum(part.bvg_amount for part in active),
        )
        holds.hold_for_pledgee(position, on, version)
        _note_divorce(position, on, self.start_date)

    def follow(self, walk: Walk) -> None:
        pensions.review(walk)


def _cut_disability_pension(walk: Walk, passive: Employment, part: Part) -> None:
    """By what the capital would have bought, and at most in proportion (Art. 19 BVV 2)."""
    position, plan = walk.position, walk.terms(passive).plan
    rates = conversion.rates(plan, position.birth_date, position.sex)
    shares, benefit = disability_shares(position, walk.terms(passive), walk.day), vested.total(walk)
    cuts = [(Account.BVG_FULL_PENSION, part.bvg_amount * rates.bvg, shares.bvg)]
    if plan.disability.basis == "capital":
        cuts.append((Account.FULL_PENSION, part.amount * rates.plan, shares.plan))
    for account, bought, share in cuts:
        if share:
            proportional = divide(passive.balance(account) * part.amount, max(benefit, part.amount))
            cut = min(nearest(bought / share, plan.rounding), proportional)
            walk.deposit(passive, account, Kind.DIVORCE_OUT, -cut)


class DivorceReceived(Deposit, frozen=True, tag="divorce_received"):
    rank = Rank.DEPOSIT

    start_date: date | None = None

    def move(self, walk: Walk) -> None:
        self.credit(walk, Kind.DIVORCE_IN)

    def evolve(self, position: Position, on: date, version: int) -> None:
        _note_divorce(position, on, self.start_date)


class BoughtBack(Deposit, frozen=True, tag="bought_back"):
    """Exempt from the limits on buy-ins (Art. 79b para 4 BVG)."""

    rank = Rank.REPAYMENT

    own_property: bool = False

    def check(self, walk: Walk) -> None:
        super().check(walk)
        if self.amount > (gap := walk.position.records.divorce_gap):
            cause = say(
                "{amount} is above the {gap} that is left to buy back on {day} (Art. 22d FZG)",
                amount=swiss(self.amount),
                gap=swiss(gap),
                day=walk.day,
            )
            causes = [cause, *unknown.warnings(walk, (Past.DIVORCE_GAP,))]
            raise Refusal("; ".join(causes), field="amount")

    def move(self, walk: Walk) -> None:
        self.credit(walk, Kind.BUY_BACK)

    def evolve(self, position: Position, on: date, version: int) -> None:
        records = position.records
        bought = Transfer(
            on, Kind.BUY_BACK, self.amount, self.bvg_amount, own_property=self.own_property
        )
        position.note(
            divorce_gap=max(records.divorce_gap - self.amount, 0),
            bvg_divorce_gap=max(records.bvg_divorce_gap - self.bvg_amount, 0),
            transfers=(*records.transfers, bought),
        )


class PensionShared(DependantFact, frozen=True, tag="pension_shared"):
    """`amount` a year goes from the member, and becomes `converted` for life (Art. 124a ZGB)."""

    rank = Rank.PERSON

    amount: Money
    converted: Money

    def _sources(self, walk: Walk) -> list[Employment]:
        past = walk.day > walk.position.reference_day
        employments = walk.position.employments.values()
        return [
            each
            for each in employments
            if each.balance(Account.PENSION) and (past or not each.passive)
        ]

    def check(self, walk: Walk) -> None:
        super().check(walk)
        if self.amount > (
            pension := sum(each.balance(Account.PENSION) for each in self._sources(walk))
        ):
            cause = say(
                "{amount} is above the pension of {pension} that can be shared on {day}; "
                "before the reference age a disabled member shares capital (Art. 124 and 124a ZGB)",
                amount=swiss(self.amount),
                pension=swiss(pension),
                day=walk.day,
            )
            raise Refusal(cause, field="amount")

    def move(self, walk: Walk) -> None:
        sources = self._sources(walk)
        if not sources:
            return
        running = [pensions.running(each) for each in sources]
        total, bvg_total = sum(each.plan for each in running), sum(each.bvg for each in running)
        cuts = allocate(min(self.amount, total), [each.plan for each in running])
        for source, before, cut in zip(sources, running, cuts, strict=True):
            bvg_cut = divide(before.bvg * cut, before.plan)
            pensions.grant(
                walk, source, Kind.DIVORCE_OUT, Pension(before.plan - cut, before.bvg - bvg_cut)
            )
        own = Pension(
            self.converted,
            divide(self.converted * bvg_total, total),
            say("as converted for the court"),
        )
        pensions.grant(walk, self.subject(walk.position), Kind.DIVORCE_IN, own)

    def evolve(self, position: Position, on: date, version: int) -> None:
        self.subject(position).shares_pension = True
        position.note(pension_shared=True)
        _note_divorce(position, on, None)

    def follow(self, walk: Walk) -> None:
        pensions.review(walk)


def _pay_out(desk: Desk, transaction: Transaction) -> list[Fact]:
    walk, amount, stated = desk.walk, positive(transaction.amount), transaction.bvg_amount
    holding = desk.matching(walk.position.employments.values(), transaction)
    holding = [each for each in holding if vested.vested(walk, each).amount > 0]
    if not holding:
        cause = say(
            "the member has no vested benefit on {day}; a pension is shared with divorce_pension",
            day=transaction.date,
        )
        raise Refusal(cause, field="date")
    if (cut_off := _proceedings(desk, transaction)) is not None:
        grown = _with_interest(walk, holding, amount, cut_off)
        amount, stated = grown, stated and divide(stated * grown, amount)
        warning = say(
            "with interest since {cut_off}, {amount} is transferred",
            cut_off=cut_off,
            amount=swiss(amount),
        )
        desk.warnings.append(warning)
    return [DivorcePaid(split(walk, holding, amount, stated), cut_off)]


def _proceedings(desk: Desk, transaction: Transaction) -> date | None:
    """Their start. Without it, staff are told which marriage the ledger takes to be meant."""
    position, start = desk.walk.position, transaction.start_date
    if start and not position.birth_date < start <= transaction.date:
        raise Refusal(say("the proceedings must start before the transfer"), field="start_date")
    if not (start and position.records.married_on) and _has_remarried(position.records, start):
        warning = say(
            "the member has remarried, and that marriage stands; if it has ended too, "
            "book the civil status"
        )
        desk.warnings.append(warning)
    return start


def _with_interest(walk: Walk, holding: list[Employment], amount: Money, since: date) -> Money:
    """Each plan's part earns the minimum rate, or the plan's if higher (BGer 9C_149/2017)."""

    def rate_in(employment: Employment, year: int) -> Rate:
        minimum = minimum_rate(walk.rules, year)
        left = employment.ended and employment.ended < max(since, date(year, 1, 1))
        return minimum if left else max(minimum, limits.plan_rate(walk, employment, year))

    def grown(part: Part) -> Money:
        employment = part.subject(walk.position)
        count = walk.terms(employment).plan.savings.interest_days
        return carried(part.amount, since, walk.day, partial(rate_in, employment), count)

    return sum(map(grown, split(walk, holding, amount)))


def _receive(desk: Desk, transaction: Transaction) -> list[Fact]:
    number = desk.employment(transaction).number
    amounts = positive(transaction.amount), transaction.bvg_amount or 0
    return [DivorceReceived(number, *amounts, _proceedings(desk, transaction))]


def _buy_back(desk: Desk, transaction: Transaction) -> list[Fact]:
    records, amount = desk.walk.position.records, positive(transaction.amount)
    share = divide(amount * records.bvg_divorce_gap, max(records.divorce_gap, amount))
    number = desk.employment(transaction).number
    return [BoughtBack(number, amount, share, bool(transaction.own_property))]


def _share_pension(desk: Desk, transaction: Transaction) -> list[Fact]:
    _proceedings(desk, transaction)
    former = replace(recorded(transaction, Relation.EX_SPOUSE), award=0)
    amounts = positive(transaction.amount), positive(transaction.pension, "pension")
    return [former, PensionShared(former.person, *amounts)]


FACTS = (DivorcePaid, DivorceReceived, BoughtBack, PensionShared)
TYPES = (
    TransactionType(
        "divorce_out",
        "A transfer to the former spouse; with `start_date`, plus interest since the "
        "proceedings began",
        Rank.DIVORCE,
        _pay_out,
        required=("amount",),
        optional=("bvg_amount", "start_date", *SELECTORS),
    ),
    TransactionType(
        "divorce_in",
        "A transfer from the former spouse, with its BVG share",
        Rank.DEPOSIT,
        _receive,
        required=("amount", "bvg_amount"),
        optional=("start_date", *SELECTORS),
    ),
    TransactionType(
        "buy_back",
        "Buys back what a divorce took, in the same BVG ratio",
        Rank.REPAYMENT,
        _buy_back,
        required=("amount",),
        optional=("own_property", *SELECTORS),
    ),
    TransactionType(
        "divorce_pension",
        "From this day `amount` a year of a pension goes to the former spouse, converted to "
        "`pension`",
        Rank.PERSON,
        _share_pension,
        required=("amount", "pension", *RELATIVE),
        optional=("relative_sex",),
    ),
)
