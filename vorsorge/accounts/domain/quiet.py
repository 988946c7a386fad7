"""A short path for the year that most members have: one job, on the same terms from its first day.

It finds the same amounts due as the walk in a third of the time, but cannot explain them. The walk
is the rule, and a property test holds this to it.
"""

from datetime import date
from typing import Final

from vorsorge.accounts.domain import ordinary
from vorsorge.accounts.domain.accrual import own_share
from vorsorge.accounts.domain.charges import charges
from vorsorge.accounts.domain.chart import Account, Kind
from vorsorge.accounts.domain.cover import Cover, cover_on, under_its_plan
from vorsorge.accounts.domain.folios import Amounts, Folio, merge
from vorsorge.accounts.domain.milestones import NOTED_AGE
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.settlement import Horizon, Outcome, record
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.tally import employee_part, for_days
from vorsorge.rules.calendar import days, year_end, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money
from vorsorge.rules.rulebook import Rulebook

_PLAN, _SHADOW, _RISK = Account.PLAN, Account.SHADOW, Account.RISK
_DEPOSITS, _SAVINGS, _PAID = Account.ART17_DEPOSITS, Account.ART17_SAVINGS, Account.ART17_PAID
_EMPLOYEE, _EMPLOYER, _CREDIT, _OWN = Kind.EMPLOYEE, Kind.EMPLOYER, Kind.CREDIT, Kind.OWN
_INTEREST: Final = Kind.INTEREST


class QuietYears:
    """For one run's horizon: a year's end, or a day through which contributions are credited."""

    def __init__(self, rules: Rulebook, horizon: Horizon) -> None:
        self._rules, self._horizon = rules, horizon
        self._closing = horizon.credited_through is None
        self._last = horizon.credited_through or year_end(horizon.closed_through or date.min.year)
        self._first = year_start(self._last.year)
        self._plans: dict[str, bool] = {}

    def settle(self, state: MemberState) -> Outcome | None:
        """What `settlement.settle` gives. None, with the state untouched, if it is not quiet."""
        if not self._is_next(state) or (position := self._position(state)) is None:
            return None
        (employment,) = position.employments.values()
        first = max(self._first, employment.since)
        if not ordinary.is_ordinary(position, employment) or employment.on_leave(first):
            return None
        cover = cover_on(position, employment, self._rules, first)
        folio = Folio(first.year, None, employment.number, 0, employment.plan, employment.employer)
        bases = _bases(state, employment, folio, first)
        if bases is None or cover.until < self._last or cover.age == NOTED_AGE:
            return None

        count = days(first, self._last)
        amounts = _contributions(cover, count)
        if self._closing:
            _add_own_and_interest(amounts, cover, bases, count)
        differences = {folio: amounts}
        merge(differences, folio, state.folios.get(folio, {}), -1)
        return record(state, self._horizon, differences.items(), [])

    def _is_next(self, state: MemberState) -> bool:
        """Whether the horizon lies in the member's first open year, and not behind the postings."""
        year, credited = self._last.year, state.credited_through
        return (
            state.year == year > state.closed_through
            and (self._closing or self._horizon.closed_through < year)
            and (credited is None or credited <= self._last)
            and not state.flags
        )

    def _position(self, state: MemberState) -> Position | None:
        """After the facts, if they all fall on the first day of the only employment's year."""
        position, first = state.opening, self._first
        if state.facts:
            position = position.copy()
            first = first if position.employments else state.facts[0].on
        for dated in state.facts:
            if dated.on == first <= self._last and type(dated.event) in ordinary.FACTS:
                dated.event.evolve(position, first, dated.version)
            elif dated.on <= self._last or type(dated.event) not in ordinary.NOTICES:
                return None
        if len(position.employments) != 1:
            return None
        (employment,) = position.employments.values()
        if first != max(self._first, employment.since) or not self._suits(employment.plan):
            return None
        return under_its_plan(position, self._rules, first.year)

    def _suits(self, plan: str) -> bool:
        if plan not in self._plans:
            try:
                terms = self._rules.terms(plan, self._first)
            except Refusal:
                return False
            waits = terms.interim and self._closing and not self._horizon.interim_allowed
            self._plans[plan] = (
                terms.last >= self._last and not waits and ordinary.are_ordinary(terms)
            )
        return self._plans[plan]


def _bases(
    state: MemberState, employment: Employment, own: Folio, first: date
) -> dict[Account, Money] | None:
    """What earns interest: the opening balances, and those taken over on the first day."""
    bases = employment.balances.copy()
    for folio, amounts in state.folios.items():
        if folio.day == first and folio.employment == own.employment:
            for account, kinds in amounts.items():
                bases[account] = bases.get(account, 0) + sum(kinds.values())
        elif folio != own:
            return None
    known = ordinary.ACCOUNTS.issuperset(bases) and min(bases.values(), default=0) >= 0
    return bases if known else None


def _contributions(cover: Cover, count: int) -> Amounts:
    unit, amounts = cover.terms.plan.rounding, Amounts()
    if credit := for_days(cover.bvg_salary, cover.bvg_credit_rate, count, unit):
        amounts[_SHADOW] = {_CREDIT: credit}

    yearly: dict[Account, tuple[int, int]] = {}
    for account, base, rate, share in charges(cover, (cover.insured_salary, cover.credit_rate)):
        exact, exact_employee = yearly.get(account, (0, 0))
        yearly[account] = exact + base * rate, exact_employee + base * rate * share
    for account, (exact, exact_employee) in yearly.items():
        if total := for_days(exact, 1, count, unit):
            employee = employee_part(total, exact, exact_employee, unit)
            kinds = amounts[account] = {_EMPLOYEE: employee} if employee else {}
            if total != employee:
                kinds[_EMPLOYER] = total - employee
    return amounts


def _add_own_and_interest(
    amounts: Amounts, cover: Cover, bases: dict[Account, Money], count: int
) -> None:
    terms, unit = cover.terms, cover.terms.plan.rounding
    if savings := amounts.get(_PLAN):
        total, employee = sum(savings.values()), savings.get(_EMPLOYEE, 0)
        if own := own_share(total, employee, unit):
            amounts[_SAVINGS] = {_OWN: own}
        if risk := amounts.get(_RISK):
            own = own_share(total + sum(risk.values()), employee + risk.get(_EMPLOYEE, 0), unit)
        if own:
            amounts[_PAID] = {_OWN: own}
    for account, rate in (
        (_PLAN, terms.interest),
        (_SHADOW, terms.shadow_interest),
        (_DEPOSITS, terms.art17_interest),
        (_SAVINGS, terms.art17_interest),
    ):
        if account in bases and (interest := for_days(bases[account], rate, count, unit)):
            amounts.setdefault(account, {})[_INTEREST] = interest
