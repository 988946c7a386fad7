"""Changes to a running employment: salary, level, plan, employer and unpaid leave."""

from collections.abc import Iterator
from datetime import date
from functools import partial

from vorsorge.accounts.domain.benefits.capital import buy_rights
from vorsorge.accounts.domain.chart import RIGHTS, SENIORITY, Account, Kind
from vorsorge.accounts.domain.events import Conflict, EmploymentFact, Fact, Rank
from vorsorge.accounts.domain.position import Position
from vorsorge.accounts.domain.transactions import (
    SELECTORS,
    Desk,
    Transaction,
    TransactionType,
    level,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, Rate, nearest, swiss


class Change(EmploymentFact, frozen=True):
    """Replaces a value from the start of its day."""

    def check(self, walk: Walk) -> None:
        self.refuse_a_rival(walk, "employment")
        super().check(walk)


class SalarySet(Change, frozen=True, tag="salary_set"):
    rank = Rank.CONDITIONS

    salary: Money

    def move(self, walk: Walk) -> None:
        """Where a benefit-primacy plan finances a raise at once (Witzel 2014, 3.3.7)."""
        employment = self.subject(walk.position)
        rule = None if employment.ended else walk.terms(employment).plan.primacy
        if rule and rule.raises == "single_premium" and walk.day > employment.since:
            raised = employment.copy()
            raised.salary, raised.salary_since = self.salary, walk.day
            target = partial(walk.accrual(employment).target, walk.position, first=walk.day)
            before, after = target(walk.cover(employment)), target(walk.cover(raised))
            if (rise := after.pension - before.pension) > 0 and before.salary:
                working = say(
                    "for a target pension that is {rise} higher", rise=swiss(nearest(rise))
                )
                walk.deposit(
                    employment, Account.PLAN, Kind.SINGLE_PREMIUM, after.price(rise), working
                )

    def evolve(self, position: Position, on: date, version: int) -> None:
        employment = self.subject(position)
        if on > employment.salary_since:
            employment.former_salary = employment.salary
        employment.salary, employment.salary_event = self.salary, version
        employment.salary_since = on


class LevelSet(Change, frozen=True, tag="level_set"):
    rank = Rank.CONDITIONS

    level: Rate

    def evolve(self, position: Position, on: date, version: int) -> None:
        self.subject(position).level = self.level


class PlanChanged(Change, frozen=True, tag="plan_changed"):
    rank = Rank.NEW_PLAN

    plan: str

    def check(self, walk: Walk) -> None:
        super().check(walk)
        employment = self.subject(walk.position)
        check_placement(walk, self.plan, employment.employer, "new_plan", self.employment)
        new, old = walk.rules.terms(self.plan, walk.day).plan, walk.terms(employment).plan
        if new.supplementary != old.supplementary:
            cause = say("a supplementary plan cannot replace a basic one, nor the reverse")
            raise Conflict(cause, field="new_plan")
        if (new.points or old.points) and employment.balance(Account.PENSION):
            cause = say("a running pension cannot move into or out of a points plan")
            raise Conflict(cause, field="new_plan")

    def move(self, walk: Walk) -> None:
        employment = self.subject(walk.position)
        walk.relocate(employment, self.plan, employment.employer)

    def evolve(self, position: Position, on: date, version: int) -> None:
        employment = self.subject(position)
        employment.plan, employment.placed_since = self.plan, on

    def follow(self, walk: Walk) -> None:
        """Years of service do not carry over: the balance buys them anew, at the new plan's
        price.
        """
        employment = self.subject(walk.position)
        for account in (*SENIORITY, *RIGHTS):
            walk.set(employment, account, Kind.ENDED, 0)
        if not employment.ended:
            buy_rights(walk, employment, Kind.DETERMINED, employment.balance(Account.PLAN))


class EmployerChanged(Change, frozen=True, tag="employer_changed"):
    rank = Rank.NEW_EMPLOYER

    employer: int

    def check(self, walk: Walk) -> None:
        super().check(walk)
        plan = self.subject(walk.position).plan
        check_placement(walk, plan, self.employer, "new_employer", self.employment)

    def move(self, walk: Walk) -> None:
        employment = self.subject(walk.position)
        walk.relocate(employment, employment.plan, self.employer)

    def evolve(self, position: Position, on: date, version: int) -> None:
        employment = self.subject(position)
        employment.employer, employment.placed_since = self.employer, on


class LeaveTaken(EmploymentFact, frozen=True, tag="leave_taken"):
    """Unpaid leave: no savings from the start of its day to the end of `until`."""

    rank = Rank.CONDITIONS

    until: date

    def check(self, walk: Walk) -> None:
        super().check(walk)
        employment = self.subject(walk.position)
        if employment.on_leave(walk.day):
            cause = say(
                "the member is already on unpaid leave until {until}", until=employment.leave_until
            )
            raise Conflict(cause, field="date")

    def evolve(self, position: Position, on: date, version: int) -> None:
        self.subject(position).leave_until = self.until


def check_placement(walk: Walk, plan: str, employer: int, field: str, moving: int = 0) -> None:
    """The plan must be in force, and one job must not be insured twice."""
    walk.rules.law(walk.day.year)
    try:
        on_top = walk.rules.terms(plan, walk.day).plan.supplementary
    except Refusal as refusal:
        raise Conflict(str(refusal), field=field) from None
    for other in walk.position.open_employments():
        beside = other.plan != plan and (on_top or walk.terms(other).plan.supplementary)
        if other.number != moving and other.employer == employer and not beside:
            cause = say(
                "the member is already insured with this employer, in plan {plan} since {since}; "
                "for a re-entry, book the exit first",
                plan=other.plan,
                since=other.since,
            )
            raise Conflict(cause, field=field)


def lacking_a_basic_plan(walk: Walk) -> Iterator[str]:
    """It is lawful where another fund runs the basic plan, so it is only a warning."""
    running = walk.position.open_employments()
    on_top = [
        each
        for each in running
        if walk.rules.terms(each.plan, each.placed_since).plan.supplementary
    ]
    for each in on_top:
        if not any(other.employer == each.employer and other not in on_top for other in running):
            yield say(
                "plan {plan} is supplementary, and the member has no basic plan with this "
                "employer here; the BVG minimum must be insured elsewhere (Art. 11 BVG)",
                plan=each.plan,
            )


def warn_if_uninsured(desk: Desk, plan: str, salary: Money, employment_level: Rate) -> None:
    terms, disabled = (
        desk.walk.rules.terms(plan, desk.walk.day),
        desk.walk.position.records.disability,
    )
    if not disabled and not terms.insured_salary(salary, employment_level):
        warning = say(
            "the annual salary of {salary} is not above the threshold of plan {plan} in {year}, "
            "and insures nothing",
            salary=swiss(salary),
            plan=plan,
            year=desk.walk.day.year,
        )
        desk.warnings.append(warning)


def _stated_level(transaction: Transaction) -> Rate | None:
    """The level may stand in either of the two percentage columns."""
    stated, degree = transaction.employment_pct or None, transaction.degree_pct or None
    if stated is not None and degree is not None and stated != degree:
        raise Refusal(say("employment_pct and degree_pct differ; give one"), field="degree_pct")
    if stated is not None:
        return level(stated)
    return None if degree is None else level(degree, "degree_pct")


def _set_conditions(desk: Desk, transaction: Transaction) -> list[Fact]:
    facts: list[Fact] = []
    new_level = _stated_level(transaction)
    for employment in desk.job(transaction):
        if new_level is not None:
            facts.append(LevelSet(employment.number, new_level))
        if transaction.amount is not None:
            facts.append(SalarySet(employment.number, transaction.amount))
            warn_if_uninsured(
                desk, employment.plan, transaction.amount, new_level or employment.level
            )
    return facts


def _set_level(desk: Desk, transaction: Transaction) -> list[Fact]:
    if _stated_level(transaction) is None:
        raise Refusal(say("the new level of employment is missing"), field="employment_pct")
    if transaction.amount is None:
        desk.warnings.append(say("no amount is given, so the annual salary stays as it is"))
    return _set_conditions(desk, transaction)


def _change_plan(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.new_plan is not None
    employment = desk.employment(transaction)
    if employment.plan == transaction.new_plan:
        desk.warnings.append(say("the member is already in plan {plan}", plan=employment.plan))
    return [PlanChanged(employment.number, transaction.new_plan)]


def _change_employer(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.new_employer is not None
    return [
        EmployerChanged(each.number, transaction.new_employer) for each in desk.job(transaction)
    ]


def _take_leave(desk: Desk, transaction: Transaction) -> list[Fact]:
    assert transaction.end_date is not None
    if transaction.end_date < transaction.date:
        cause = say("the leave ends on {day}, before it begins", day=transaction.end_date)
        raise Refusal(cause, field="end_date")
    return [LeaveTaken(each.number, transaction.end_date) for each in desk.job(transaction)]


FACTS = (SalarySet, LevelSet, PlanChanged, EmployerChanged, LeaveTaken)
TYPES = (
    TransactionType(
        "salary",
        "A new annual salary, and a new level of employment if one is given",
        Rank.CONDITIONS,
        _set_conditions,
        required=("amount",),
        optional=("employment_pct", "degree_pct", *SELECTORS),
    ),
    TransactionType(
        "employment_level",
        "A new level of employment, and in `amount` the salary earned at it",
        Rank.CONDITIONS,
        _set_level,
        optional=("employment_pct", "degree_pct", "amount", *SELECTORS),
    ),
    TransactionType(
        "plan_change",
        "A move to another plan; the accounts go on",
        Rank.NEW_PLAN,
        _change_plan,
        required=("new_plan",),
        optional=SELECTORS,
    ),
    TransactionType(
        "employer_change",
        "A move to another employer of the fund; the accounts go on",
        Rank.NEW_EMPLOYER,
        _change_employer,
        required=("new_employer",),
        optional=SELECTORS,
    ),
    TransactionType(
        "unpaid_leave",
        "Unpaid leave from `date` to `end_date`, both included",
        Rank.CONDITIONS,
        _take_leave,
        required=("end_date",),
        optional=SELECTORS,
    ),
)
