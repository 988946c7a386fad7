"""Paying what is due: a vested benefit, or a lump sum."""

from collections.abc import Iterable
from datetime import date
from functools import partial

from vorsorge.accounts.domain.benefits import holds, unknown
from vorsorge.accounts.domain.benefits.capital import Part, check_parts, split, take_out
from vorsorge.accounts.domain.benefits.limits import Limit, Use, lowest, unlocked
from vorsorge.accounts.domain.benefits.vested import total, vested
from vorsorge.accounts.domain.charges import yearly_charges
from vorsorge.accounts.domain.chart import AT_EXIT, Account, Kind
from vorsorge.accounts.domain.events import Conflict, Fact, Rank
from vorsorge.accounts.domain.position import Employment, Holder, Position
from vorsorge.accounts.domain.records import Transfer
from vorsorge.accounts.domain.transactions import (
    SELECTORS,
    Desk,
    Destination,
    Ground,
    Transaction,
    TransactionType,
    positive,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import add_months, add_years
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, allocate, divide, swiss


class VestedBenefitPaid(Fact, frozen=True, tag="vested_benefit_paid"):
    """It stands whatever is booked later: a difference becomes a further payment or a claim."""

    rank = Rank.PAYOUT

    parts: tuple[Part, ...]
    destination: Destination
    ground: Ground | None = None
    consent: bool | None = None
    eu_insured: bool | None = None
    final: bool = False
    """It left the member with nothing in this fund."""

    def check(self, walk: Walk) -> None:
        employments = [part.subject(walk.position) for part in self.parts]
        if any(each.ended is None for each in employments):
            raise Refusal(say("it was paid although the member has not left"), field="date")
        check_parts(walk, self.parts)
        left = max(each.ended or walk.day for each in employments)
        if self.destination is Destination.SUBSTITUTE and walk.day < add_months(left, 6):
            cause = say(
                "it may go to the substitute scheme from {first}, six months after the exit "
                "(Art. 4 para 2 FZG)",
                first=add_months(left, 6),
            )
            raise Refusal(cause, field="date")
        if self.destination is Destination.CASH:
            self._check_cash(walk, employments)

    def _check_cash(self, walk: Walk, employments: list[Employment]) -> None:
        amount = sum(part.amount for part in self.parts)
        due = sum(vested(walk, each).amount for each in employments)
        holds.check_consent(walk, self.consent, say("Art. 5 para 2 FZG"))
        if self.ground is Ground.SMALL_AMOUNT:
            benefit = sum(max(map(each.balance, AT_EXIT)) for each in employments)
            own = sum(_own_contribution(walk, each) for each in employments)
            if benefit >= own:
                cause = say(
                    "the vested benefit of {benefit} is not below the member's own yearly "
                    "contribution of {own} (Art. 5 para 1 letter c FZG)",
                    benefit=swiss(benefit),
                    own=swiss(own),
                )
                raise Refusal(cause, field="ground")
        elif any(walk.cover(each).bvg_salary for each in walk.position.open_employments()):
            cause = say(
                "the member is still under mandatory insurance in this fund, "
                "so the benefit can only be transferred (Art. 5 para 1 FZG)"
            )
            raise Refusal(cause, field="ground")
        limit = Limit(due, say("it is what is due (Art. 2 FZG)"))
        if self._keeps_bvg_part:
            blocked = sum(vested(walk, each).art18 for each in employments)
            reason = say(
                "the BVG part of {blocked} is blocked for someone insured in the EU or EFTA "
                "(Art. 25f FZG)",
                blocked=swiss(blocked),
            )
            limit = Limit(due - blocked, reason)
        # Buy-ins lie outside the BVG part, so the lock comes on top of the block.
        limit = lowest(limit, unlocked(walk, employments[0], limit.amount))
        limit.check(amount, Use.CASH, walk.day)
        if amount >= holds.REPORTED_FROM:
            holds.check_maintenance(walk)

    def move(self, walk: Walk) -> None:
        for part in self.parts:
            take_out(walk, Kind.PAYOUT, part)

    def evolve(self, position: Position, on: date, version: int) -> None:
        if self.destination is Destination.CASH:
            holds.hold_for_spouse(position, on, version, self.consent)
            holds.hold_for_pledgee(position, on, version)
            position.note(maintenance_report=None)
        if self.final:
            position.note(paid_out=True)
        if self.final and self.destination is Destination.CASH and not self._keeps_bvg_part:
            bvg_amount = sum(part.bvg_amount for part in self.parts)
            cashed = Transfer(on, Kind.PAYOUT, sum(part.amount for part in self.parts), bvg_amount)
            position.note(transfers=(*position.records.transfers, cashed))

    @property
    def _keeps_bvg_part(self) -> bool:
        return bool(self.eu_insured) and self.ground is Ground.EMIGRATION


class LumpSumPaid(Fact, frozen=True, tag="lump_sum_paid"):
    rank = Rank.PAYOUT

    amount: Money
    dependant: int = 0

    def _payee(self, position: Position) -> Holder:
        if (holder := position.holder(0, self.dependant)) is None:
            raise Conflict(say("it was paid to someone who is not recorded as a dependant"))
        return holder

    def check(self, walk: Walk) -> None:
        if self.amount > (due := self._payee(walk.position).balance(Account.LUMP_SUM)):
            cause = say(
                "{amount} is above the {due} due on {day}",
                amount=swiss(self.amount),
                due=swiss(due),
                day=walk.day,
            )
            raise Refusal(cause, field="amount")
        if not self.dependant and self.amount >= holds.REPORTED_FROM:
            holds.check_maintenance(walk)

    def move(self, walk: Walk) -> None:
        walk.deposit(self._payee(walk.position), Account.LUMP_SUM, Kind.PAYOUT, -self.amount)

    def evolve(self, position: Position, on: date, version: int) -> None:
        if not self.dependant:
            holds.hold_for_pledgee(position, on, version)
            position.note(maintenance_report=None)


class ClaimSettled(Fact, frozen=True, tag="claim_settled"):
    """An overpayment has come back (Art. 35a BVG)."""

    rank = Rank.PAYOUT

    employment: int
    dependant: int
    amount: Money
    bvg_amount: Money

    def _debtor(self, position: Position) -> tuple[Holder, Account]:
        if (holder := position.holder(self.employment, self.dependant)) is None:
            raise Conflict(say("it settles a claim against someone who is not recorded"))
        return holder, Account.PLAN if self.employment else Account.LUMP_SUM

    def check(self, walk: Walk) -> None:
        holder, account = self._debtor(walk.position)
        if self.amount > (claim := max(-holder.balance(account), 0)):
            cause = say(
                "{amount} is above the claim of {claim}",
                amount=swiss(self.amount),
                claim=swiss(claim),
            )
            raise Refusal(cause, field="amount")

    def move(self, walk: Walk) -> None:
        holder, account = self._debtor(walk.position)
        walk.deposit(holder, account, Kind.PAYOUT, self.amount)
        walk.deposit(holder, Account.SHADOW, Kind.PAYOUT, self.bvg_amount)


class ClaimWaived(ClaimSettled, frozen=True, tag="claim_waived"):
    """The fund bears an overpayment."""


def _own_contribution(walk: Walk, employment: Employment) -> Money:
    cover = walk.cover(employment, employment.ended)
    savings = walk.accrual(employment).savings(walk.position, cover, employment.ended or walk.day)
    return yearly_charges(employment, cover, savings).employee


def _pay(desk: Desk, transaction: Transaction) -> list[Fact]:
    walk, position = desk.walk, desk.walk.position
    left = desk.matching(position.employments.values(), transaction)
    left = [each for each in left if each.ended and vested(walk, each).amount > 0]
    payees: Iterable[Holder] = [position.own, *position.dependants.values()]
    if transaction.relative:
        left, payees = [], [desk.dependant(transaction)]
    payees = [each for each in payees if each.balance(Account.LUMP_SUM) > 0]

    if not left and not payees:
        raise Refusal(say("no benefit is due on {day}", day=transaction.date), field="date")
    if left and (transaction.destination or not payees):
        return [_pay_vested(desk, transaction, left)]
    if transaction.amount is None:
        return [LumpSumPaid(each.balance(Account.LUMP_SUM), each.person) for each in payees]
    due = [each.balance(Account.LUMP_SUM) for each in payees]
    if len(payees) > 1 and transaction.amount != sum(due):
        cause = say(
            "{due} is due to {count} people; pay it all, or name the one meant",
            due=swiss(sum(due)),
            count=len(payees),
        )
        raise Refusal(cause, field="relative_ahv_number")
    amounts = allocate(positive(transaction.amount), due)
    return [LumpSumPaid(amount, each.person) for amount, each in zip(amounts, payees, strict=True)]


def _pay_vested(desk: Desk, transaction: Transaction, left: list[Employment]) -> Fact:
    walk, ground = desk.walk, transaction.ground
    destination = transaction.destination or (Destination.CASH if ground else Destination.FUND)
    if (destination is Destination.CASH) != bool(ground):
        cause = say(
            "a cash payment, and only that, needs one of the grounds {keyword} (Art. 5 para 1 FZG)",
            keyword=", ".join(Ground),
        )
        raise Refusal(cause, field="ground")
    if ground is Ground.EMIGRATION and transaction.eu_insured is None:
        cause = say(
            "say whether the member stays under mandatory insurance in the EU, Iceland or Norway, "
            "or lives in Liechtenstein (Art. 25f FZG)"
        )
        raise Refusal(cause, field="eu_insured")
    if destination is Destination.SUBSTITUTE:
        last = add_years(min(each.ended or walk.day for each in left), 2)
        if walk.day > last:
            desk.warnings.append(say("it was due there by {last} (Art. 4 para 2 FZG)", last=last))

    due = [vested(walk, each) for each in left]
    extra = [each.amount - each.art18 for each in due]
    stated = None if transaction.amount is None else positive(transaction.amount)
    blocked = ground is Ground.EMIGRATION and transaction.eu_insured
    if blocked and (stated or 1) <= sum(extra):  # any more is left to the check to refuse
        if transaction.bvg_amount:
            raise Refusal(say("the BVG part stays blocked (Art. 25f FZG)"), field="bvg_amount")
        amounts = allocate(stated or sum(extra), extra)
        parts = tuple(
            Part(each.number, own) for each, own in zip(left, amounts, strict=True) if own
        )
    else:
        amount = stated or sum(each.amount for each in due)
        parts = split(walk, left, amount, transaction.bvg_amount)
    if destination is Destination.CASH:
        desk.warnings += unknown.warnings(walk, unknown.FOR_CAPITAL)
    everything = sum(part.amount for part in parts) >= total(walk)
    final = everything and all(each.ended for each in walk.position.employments.values())
    return VestedBenefitPaid(
        parts, destination, ground, transaction.consent, transaction.eu_insured, final
    )


def _claims(holder: Holder) -> tuple[Money, Money]:
    """What was overpaid, and how much BVG capital."""
    if isinstance(holder, Employment) and holder.ended:
        return max(-holder.balance(Account.PLAN), 0), max(-holder.balance(Account.SHADOW), 0)
    return max(-holder.balance(Account.LUMP_SUM), 0), 0


def _settle_claim(how: type[ClaimSettled], desk: Desk, transaction: Transaction) -> list[Fact]:
    holders = (
        [desk.dependant(transaction)] if transaction.relative else desk.walk.position.holders()
    )
    debtors = [(each, *_claims(each)) for each in holders if any(_claims(each))]
    if not debtors:
        raise Refusal(say("the fund has no claim on {day}", day=transaction.date), field="date")
    claims = [claim for _, claim, _ in debtors]
    amounts = claims
    if transaction.amount not in (None, sum(claims)):
        limit = Limit(sum(claims), say("it is what was overpaid (Art. 35a BVG)"))
        limit.check(positive(transaction.amount), Use.SETTLEMENT, transaction.date)
        if len({each.person for each, _, _ in debtors}) > 1:
            cause = say(
                "several people owe {claims}; settle it all, or name the one meant",
                claims=swiss(sum(claims)),
            )
            raise Refusal(cause, field="relative")
        amounts = allocate(positive(transaction.amount), claims)
    return [
        how(each.number, each.person, amount, divide(bvg * amount, claim) if claim else bvg)
        for (each, claim, bvg), amount in zip(debtors, amounts, strict=True)
    ]


FACTS = (VestedBenefitPaid, LumpSumPaid, ClaimSettled, ClaimWaived)
TYPES = (
    TransactionType(
        "payout",
        "Pays a vested benefit or a lump sum that is due; without `amount`, all of it",
        Rank.PAYOUT,
        _pay,
        optional=(
            "amount",
            "bvg_amount",
            "destination",
            "ground",
            "eu_insured",
            "consent",
            "relative",
            *SELECTORS,
        ),
    ),
    TransactionType(
        "claim_settled",
        "An overpayment has come back; without `amount`, all of it",
        Rank.PAYOUT,
        partial(_settle_claim, ClaimSettled),
        optional=("amount", "relative"),
    ),
    TransactionType(
        "claim_waived",
        "The fund waives an overpayment; without `amount`, all of it",
        Rank.PAYOUT,
        partial(_settle_claim, ClaimWaived),
        optional=("amount", "relative"),
    ),
)
