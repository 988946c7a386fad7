"""Pensions that were already running in another system."""

from datetime import date

from vorsorge.accounts.domain.benefits import invalidity, pensions
from vorsorge.accounts.domain.cases.disability import open_passive_part
from vorsorge.accounts.domain.cases.family import DependantFact
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import disability_shares
from vorsorge.accounts.domain.events import Conflict, EmploymentFact, Fact, Rank
from vorsorge.accounts.domain.position import (
    SELF,
    Dependant,
    Employment,
    Ending,
    Position,
    Relation,
)
from vorsorge.accounts.domain.records import Disability
from vorsorge.accounts.domain.transactions import (
    Desk,
    PensionType,
    Transaction,
    TransactionType,
    level,
    positive,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.conversion import Pension
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, divide, percent


class PensionerTakenOver(Fact, frozen=True, tag="pensioner_taken_over"):
    """Gives a pensioner a place in a plan: an employment that ended before this ledger."""

    rank = Rank.ENTRY

    employment: int
    employer: int
    plan: str

    def check(self, walk: Walk) -> None:
        walk.rules.terms(self.plan, walk.day)

    def evolve(self, position: Position, on: date, version: int) -> None:
        employment = position.employments[self.employment] = Employment.starting(
            self.employment, self.employer, self.plan, on, 0, WHOLE, version
        )
        employment.end(on - ONE_DAY, Ending.TAKEN_OVER)
        position.note(brought_on=on)


class OldAgePensionTakenOver(EmploymentFact, frozen=True, tag="old_age_pension_taken_over"):
    rank = Rank.TAKE_OVER

    began: date
    amount: Money
    bvg_amount: Money

    def check(self, walk: Walk) -> None:
        if self.subject(walk.position).balance(Account.PENSION):
            raise Conflict(say("this pension has been taken over already"))

    def move(self, walk: Walk) -> None:
        pensions.grant(
            walk, self.subject(walk.position), Kind.TAKE_OVER, Pension(self.amount, self.bvg_amount)
        )

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.note(
            pension_steps=tuple(sorted({*position.records.pension_steps, self.began - ONE_DAY}))
        )

    def follow(self, walk: Walk) -> None:
        pensions.review(walk)


class DisabilityTakenOver(EmploymentFact, frozen=True, tag="disability_taken_over"):
    """The amounts are those of the passive part, at the present degree."""

    rank = Rank.TAKE_OVER

    began: date
    degree: Rate
    amount: Money
    bvg_amount: Money
    salary: Money
    bvg_salary: Money
    balance: Money
    bvg_balance: Money

    def check(self, walk: Walk) -> None:
        terms = walk.terms(self.subject(walk.position))
        if -self.employment in walk.position.employments:
            raise Conflict(say("this pension has been taken over already"))
        disabled = walk.position.copy()
        self.evolve(disabled, walk.day, 0)
        shares = disability_shares(disabled, terms, walk.day)
        degree, plan = percent(self.degree), terms.plan.code
        if not shares.plan:
            cause = say(
                "a degree of {degree}% gives no pension in plan {plan} (Art. 23 and 24a BVG)",
                degree=degree,
                plan=plan,
            )
            raise Refusal(cause, field="degree_pct")
        if self.bvg_amount and not shares.bvg:
            cause = say(
                "a degree of {degree}% gives no BVG pension in plan {plan} (Art. 23 and 24a BVG)",
                degree=degree,
                plan=plan,
            )
            raise Refusal(cause, field="degree_pct")

    def evolve(self, position: Position, on: date, version: int) -> None:
        open_passive_part(position, self.subject(position), on)
        position.note(
            disability=position.records.disability or Disability(((self.began, self.degree),), on)
        )

    def follow(self, walk: Walk) -> None:
        passive = walk.position.employments[-self.employment]
        shares = invalidity.shares_of(walk, passive, walk.day)
        for account, amount, share in (
            (Account.FULL_PENSION, self.amount, shares.plan),
            (Account.BVG_FULL_PENSION, self.bvg_amount, shares.bvg),
            (Account.FROZEN_SALARY, self.salary, shares.plan),
            (Account.BVG_FROZEN_SALARY, self.bvg_salary, shares.bvg),
            (Account.PLAN, self.balance, WHOLE),
            (Account.SHADOW, self.bvg_balance, WHOLE),
            (Account.ART17_DEPOSITS, self.balance, WHOLE),
        ):
            walk.deposit(passive, account, Kind.TAKE_OVER, divide(amount * WHOLE, share or WHOLE))
        pensions.review(walk)


class DependantPensionTakenOver(DependantFact, frozen=True, tag="dependant_pension_taken_over"):
    rank = Rank.TAKE_OVER

    began: date
    amount: Money
    bvg_amount: Money

    def check(self, walk: Walk) -> None:
        if self.subject(walk.position).granted:
            raise Conflict(say("this pension has been taken over already"))

    def move(self, walk: Walk) -> None:
        pensions.grant(
            walk, self.subject(walk.position), Kind.TAKE_OVER, Pension(self.amount, self.bvg_amount)
        )

    def evolve(self, position: Position, on: date, version: int) -> None:
        dependant = self.subject(position)
        dependant.granted, dependant.granted_here = self.began, on


class SurvivorTakenOver(DependantPensionTakenOver, frozen=True, tag="survivor_taken_over"):
    """A survivor whose deceased is not in this ledger is a dependant in their own stream."""

    relation: Relation
    until: date | None = None

    def check(self, walk: Walk) -> None:
        if self.person in walk.position.dependants:
            raise Conflict(say("this pension has been taken over already"))

    def move(self, walk: Walk) -> None:
        """The dependant exists only after `evolve`."""

    def evolve(self, position: Position, on: date, version: int) -> None:
        position.dependants[self.person] = Dependant(
            person=self.person,
            relation=self.relation,
            birth_date=position.birth_date,
            sex=position.sex,
            since=self.began,
            until=self.until,
            granted=self.began,
            granted_here=on,
        )

    def follow(self, walk: Walk) -> None:
        super().move(walk)


def _pension(transaction: Transaction, born: date) -> tuple[date, Money, Money]:
    amount, bvg = positive(transaction.pension, "pension"), transaction.bvg_pension or 0
    if transaction.start_date is None or not born <= transaction.start_date <= transaction.date:
        cause = say(
            "give the day on which the pension began, "
            "between the birth on {born} and the take-over",
            born=born,
        )
        raise Refusal(cause, field="start_date")
    return transaction.start_date, amount, bvg


def _take_over_pension(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.employer is not None
    assert transaction.plan is not None
    position, kind = desk.walk.position, transaction.pension_type
    began, amount, bvg = _pension(transaction, position.birth_date)
    facts: list[Fact] = []
    # A partial pension belongs to the employment that goes on beside it.
    if running := desk.matching(position.open_employments(), transaction):
        number = running[0].number
    else:
        for each in desk.matching(position.employments.values(), transaction):
            if each.ending is Ending.TAKEN_OVER and each.balance(Account.PENSION) + (
                -each.number in position.employments
            ):
                cause = say("a pension in this plan has been taken over already")
                raise Conflict(cause, field="plan")
        number = desk.next_employment()
        facts.append(PensionerTakenOver(number, transaction.employer, transaction.plan))

    reference_day = desk.walk.entering(transaction.plan).reference_day
    if kind is PensionType.DISABILITY and transaction.date <= reference_day:
        degree = level(transaction.degree_pct, "degree_pct")
        for name in ("salary", "bvg_salary", "amount", "bvg_amount"):
            if getattr(transaction, name) is None:
                cause = say("the passive part of a disabled member needs a value here")
                raise Refusal(cause, field=name)
        salaries = transaction.salary or 0, transaction.bvg_salary or 0
        balances = transaction.amount or 0, transaction.bvg_amount or 0
        return [
            *facts,
            DisabilityTakenOver(number, began, degree, amount, bvg, *salaries, *balances),
        ]
    if transaction.amount:
        cause = say("only a disabled member below the reference age has a balance")
        raise Refusal(cause, field="amount")
    if kind in (PensionType.OLD_AGE, PensionType.DISABILITY):
        return [*facts, OldAgePensionTakenOver(number, began, amount, bvg)]
    relation = Relation.CHILD if kind is PensionType.ORPHAN else Relation(str(kind))
    return [*facts, SurvivorTakenOver(SELF, began, amount, bvg, relation, transaction.end_date)]


def _take_over_dependant(desk: Desk, transaction: Transaction) -> list[Fact]:
    dependant = desk.dependant(transaction)
    # An export may give a child's pension the start of the parent's, before the child was born.
    pension = _pension(transaction, desk.walk.position.birth_date)
    return [DependantPensionTakenOver(dependant.person, *pension)]


FACTS = (
    PensionerTakenOver,
    OldAgePensionTakenOver,
    DisabilityTakenOver,
    DependantPensionTakenOver,
    SurvivorTakenOver,
)
TYPES = (
    TransactionType(
        "pension_take_over",
        "A running pension from another system",
        Rank.TAKE_OVER,
        _take_over_pension,
        required=("pension_type", "pension", "bvg_pension", "start_date", "employer", "plan"),
        optional=("degree_pct", "salary", "bvg_salary", "amount", "bvg_amount", "end_date"),
    ),
    TransactionType(
        "dependant_pension",
        "A dependant's running pension from another system, in place of the one worked out here",
        Rank.TAKE_OVER,
        _take_over_dependant,
        required=("relative", "pension", "bvg_pension", "start_date"),
    ),
)
