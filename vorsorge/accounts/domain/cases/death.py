"""A member's death, and small pensions that are settled as capital."""

from datetime import date
from fractions import Fraction
from typing import Final

from vorsorge.accounts.domain.benefits import family, invalidity, old_age, pensions
from vorsorge.accounts.domain.benefits.capital import close_savings
from vorsorge.accounts.domain.benefits.risk import (
    benefit_paid_out,
    check_reserved,
    covered,
)
from vorsorge.accounts.domain.benefits.survivors import death_capital, entitlements
from vorsorge.accounts.domain.cases.exit import final_interest
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.events import Conflict, Fact, Rank
from vorsorge.accounts.domain.position import SELF, Employment, Ending, Holder, Position, Relation
from vorsorge.accounts.domain.records import Death
from vorsorge.accounts.domain.schemes import variable
from vorsorge.accounts.domain.transactions import Desk, Transaction, TransactionType, positive
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.conversion import Pension, added
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, allocate, pct, percent, portion, swiss

# Of the minimum AHV pension (Art. 37 para 3 BVG).
_SMALL_SPOUSE, _SMALL_ORPHAN = pct(6), pct(2)

_CAPITAL: Final = (Account.PLAN, Account.SHADOW)


class Died(Fact, frozen=True, tag="died"):
    rank = Rank.DEATH

    salary_until: date | None = None
    reserved: bool = False
    incapacity: date | None = None
    """The start of the incapacity to work whose cause led to the death."""

    def insured(self, position: Position, day: date) -> list[Employment]:
        """At the death, or else when that incapacity began (Art. 18 BVG)."""
        # Where the incapacity has led to a disability, its pension is the base.
        began = None if position.records.disability else self.incapacity
        return covered(position, day) or covered(position, began or day)

    def check(self, walk: Walk) -> None:
        position = walk.position
        if position.records.death:
            cause = say("the member died on {day}", day=position.records.death.on)
            raise Conflict(cause, field="date")
        if not position.employments:
            raise Conflict(say("the member has not entered by {day}", day=walk.day), field="date")
        check_reserved(position, self.reserved, self.incapacity or walk.day)

    def move(self, walk: Walk) -> None:
        position = walk.position
        insured = self.insured(position, walk.day)
        for employment in position.open_employments():
            final_interest(walk, employment)
        owed = entitlements(walk, insured, reserved=self.reserved)
        for account, pension in (
            (Account.SPOUSE_ENTITLEMENT, added(owed.spouse)),
            (Account.ORPHAN_ENTITLEMENT, added(owed.orphan)),
            (Account.BVG_SURVIVOR_BASE, Pension(owed.bvg_base)),
        ):
            walk.set(position.own, account, Kind.DETERMINED, pension.amount, pension.working)
        for employment, base in owed.bases:
            variable.note_death(walk, employment, base.amount)

        ending = insured + position.passive_parts()
        _pay_capital(walk, ending, _settle_spouses(walk))
        for employment in ending:
            for account in _CAPITAL:
                walk.deposit(
                    employment, account, Kind.RELEASE, -max(employment.balance(account), 0)
                )
            (invalidity.close if employment.passive else close_savings)(walk, employment)
        for holder in (*position.employments.values(), *position.dependants.values()):
            if not getattr(holder, "shares_pension", False):
                pensions.end(walk, holder)
        walk.settle()

    def evolve(self, position: Position, on: date, version: int) -> None:
        records = position.records
        pensioner = bool(records.pension_steps or records.disability)
        for employment in position.open_employments() + position.passive_parts():
            employment.end(on, Ending.DEATH)
        for dependant in position.dependants.values():
            dependant.granted, dependant.settled = (
                None,
                dependant.settled or dependant.person == SELF,
            )
        death = Death(on, self.salary_until, pensioner)
        position.note(death=death, last_leaving=on, incapacity=None, other_income=None)


def _settle_spouses(walk: Walk) -> Money | None:
    """Who does not meet the conditions gets three yearly pensions. None if a pension is due."""
    position, plan, settled = walk.position, pensions.main_terms(walk).plan, 0
    drawing = False
    for each in family.related(
        position, walk.day, Relation.SPOUSE, Relation.EX_SPOUSE, Relation.PARTNER
    ):
        pension = pensions.spouse_entitlement(walk, each).amount
        if family.draws_spouse_pension(position, plan, each, walk.day):
            drawing = drawing or bool(pension)
        elif family.counts_as_spouse(position, each, walk.day):
            amount = family.SETTLEMENT_YEARS * pension
            working = say(
                "{years} x {pension} (Art. 19 para 2 BVG)",
                years=family.SETTLEMENT_YEARS,
                pension=swiss(pension),
            )
            walk.deposit(each, Account.LUMP_SUM, Kind.DETERMINED, amount, working)
            settled += amount
    return None if drawing else settled


def _pay_capital(walk: Walk, employments: list[Employment], settled: Money | None) -> None:
    """The plan's death benefit, split among the first group of beneficiaries (Art. 20a BVG)."""
    always, unless_pension = death_capital(walk, employments)
    capital = always + (0 if settled is None else max(unless_pension - settled, 0))

    group = family.beneficiaries(walk.position, walk.day)
    if not group or not capital:
        return
    if group[0].relation is Relation.HEIR:
        capital = portion(capital, family.HEIRS_SHARE)
    weights = [each.share for each in group]
    weights = weights if any(weights) else [1] * len(group)
    for each, amount, weight in zip(group, allocate(capital, weights), weights, strict=True):
        working = f"{swiss(capital)} x {Fraction(weight, sum(weights))}"
        walk.deposit(each, Account.LUMP_SUM, Kind.CAPITAL, amount, working)


class PensionCommuted(Fact, frozen=True, tag="pension_commuted"):
    """A small pension ends with its day, against its present value as the expert gives it."""

    rank = Rank.PARTING

    amount: Money
    dependant: int = 0

    def _holders(self, position: Position) -> list[Holder]:
        if not self.dependant:
            return list(position.employments.values())
        if self.dependant not in position.dependants:
            cause = say("it concerns someone who is not recorded as a dependant by that day")
            raise Conflict(cause)
        return [position.dependants[self.dependant]]

    def check(self, walk: Walk) -> None:
        pension = sum(each.balance(Account.PENSION) for each in self._holders(walk.position))
        share = old_age.SMALL_PENSION
        if self.dependant:
            child = walk.position.dependants[self.dependant].relation is Relation.CHILD
            share = _SMALL_ORPHAN if child else _SMALL_SPOUSE
        limit = portion(walk.rules.law(walk.day.year).min_ahv_pension, share)
        if not 0 < pension < limit:
            cause = say(
                "the pension is {pension}, and only one below {limit} ({share}% of the minimum AHV "
                "pension) can be settled as capital (Art. 37 para 3 BVG)",
                pension=swiss(pension),
                limit=swiss(limit),
                share=percent(share),
            )
            raise Refusal(cause, field="date")

    def move(self, walk: Walk) -> None:
        holders = self._holders(walk.position)
        for holder in holders:
            pensions.end(walk, holder)
            for account in (Account.FULL_PENSION, Account.BVG_FULL_PENSION):
                walk.set(holder, account, Kind.ENDED, 0)
        payee = holders[0] if self.dependant else walk.position.own
        walk.deposit(payee, Account.LUMP_SUM, Kind.CAPITAL, self.amount)

    def evolve(self, position: Position, on: date, version: int) -> None:
        if self.dependant:
            position.dependants[self.dependant].settled = True

    def follow(self, walk: Walk) -> None:
        pensions.review(walk)


def _die(desk: Desk, transaction: Transaction) -> list[Fact]:
    position = desk.walk.position
    if transaction.end_date and transaction.end_date < transaction.date:
        raise Refusal(say("continued pay cannot end before the death"), field="end_date")
    if transaction.start_date and transaction.start_date > transaction.date:
        raise Refusal(say("the incapacity cannot begin after the death"), field="start_date")
    died = Died(transaction.end_date, bool(transaction.reserved), transaction.start_date)
    insured = died.insured(position, transaction.date)
    desk.warnings += benefit_paid_out(insured)
    if not (insured or position.records.pension_steps or position.records.disability):
        warning = say(
            "the member was no longer insured, so no survivor's benefit is due; if the cause was "
            "an incapacity that began under cover, give that day as start_date (Art. 18 BVG)"
        )
        desk.warnings.append(warning)
    elif not position.dependants:
        warning = say(
            "no dependant is recorded, so no survivor's benefit is due; "
            "book each with the day on which the relation began, and the benefits follow"
        )
        desk.warnings.append(warning)
    if withdrawn := position.records.withdrawn()[0]:
        warning = say(
            "if no benefit is due, the heirs must repay the {withdrawn} withdrawn for a home "
            "(Art. 30d para 1 BVG)",
            withdrawn=swiss(withdrawn),
        )
        desk.warnings.append(warning)
    return [died]


def _commute(desk: Desk, transaction: Transaction) -> list[Fact]:
    person = SELF if SELF in desk.walk.position.dependants else 0
    if transaction.relative:
        person = desk.dependant(transaction).person
    return [PensionCommuted(positive(transaction.amount), person)]


FACTS = (Died, PensionCommuted)
TYPES = (
    TransactionType(
        "death",
        "The day of the member's death; `start_date` is the start of an incapacity that led to "
        "it, `end_date` the end of continued pay",
        Rank.DEATH,
        _die,
        optional=("start_date", "end_date", "reserved"),
    ),
    TransactionType(
        "commutation",
        "Settles a small pension with the capital in `amount`",
        Rank.PARTING,
        _commute,
        required=("amount",),
        optional=("relative",),
    ),
)
