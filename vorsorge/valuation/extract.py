"""One pass from a chunk's positions to arrays. No later step of a valuation loops over members."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from math import inf, nan
from typing import Any, Final, TypeAlias

import numpy as np

from vorsorge.accounts.domain.benefits import family, invalidity, prospects, vested
from vorsorge.accounts.domain.benefits.pensions import survivor_pension
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.cover import cover_on, under_its_plan
from vorsorge.accounts.domain.milestones import start
from vorsorge.accounts.domain.position import (
    SELF,
    Dependant,
    Employment,
    Ending,
    Position,
    Relation,
)
from vorsorge.accounts.domain.walk import Walk
from vorsorge.rules.ages import Sex
from vorsorge.rules.calendar import ONE_DAY, year_end
from vorsorge.rules.conversion import Pension
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import WHOLE, Money, portion
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation.columns import PARTS, PENSIONS, PEOPLE, Benefit, Risk, Rows
from vorsorge.valuation.ledger import FLOWS, YearEnd

_Row: TypeAlias = tuple[Any, ...]

_EPOCH: Final = date(1970, 1, 1).toordinal()


@dataclass(frozen=True)
class Extract:
    """A chunk at the end of a year. Every array is in the order of its streams."""

    year: int
    rules: Rulebook
    people: Rows
    parts: Rows
    """Employments that have not ended, and the passive parts of disabled members."""
    pensions: Rows
    positions: Mapping[int, Position]
    """For a plan type that needs more than the columns. They are not stored."""
    failures: Mapping[int, str]

    @property
    def day(self) -> date:
        return year_end(self.year)

    def arrays(self) -> dict[str, Rows]:
        return {"people": self.people, "parts": self.parts, "pensions": self.pensions}


def extract(found: YearEnd, rules: Rulebook) -> Extract:
    reader, failures = _Reader(rules, year_end(found.year)), dict(found.failures)
    for stream in sorted(found.positions):
        try:
            reader.add(stream, found.versions[stream], found.positions[stream])
        except Refusal as refusal:
            failures[stream] = str(refusal)
    people = np.array(reader.people, PEOPLE)
    flows = np.array(found.flows, np.int64).reshape(-1, 1 + len(FLOWS))
    owners = np.searchsorted(people["stream"], flows[:, 0])
    for column, name in enumerate(FLOWS, 1):
        np.add.at(people[name], owners, flows[:, column])
    parts, pensions = np.array(reader.parts, PARTS), np.array(reader.pensions, PENSIONS)
    return Extract(found.year, rules, people, parts, pensions, found.positions, failures)


class _Reader:
    def __init__(self, rules: Rulebook, day: date) -> None:
        self.rules, self.day = rules, day
        self.people: list[_Row] = []
        self.parts: list[_Row] = []
        self.pensions: list[_Row] = []

    def add(self, stream: int, version: int, position: Position) -> None:
        position = under_its_plan(position, self.rules, self.day.year)
        records, employments = position.records, position.employments.values()
        due = sum(each.balance(Account.PLAN) for each in employments if each.ended)
        died = records.death is not None and records.death.on.year == self.day.year
        self.people.append((stream, version, due, died, self._retired(position), *[0] * len(FLOWS)))
        for each in employments:
            if not each.ended:
                self.parts.append(self._part(stream, position, each))
            if not records.death and (each.passive or Account.PENSION in each.balances):
                self.pensions += self._own_pension(stream, position, each)
        if employments and position.dependants:
            self.pensions += self._family_pensions(stream, position)

    def _retired(self, position: Position) -> bool:
        year, records = self.day.year, position.records
        if records.disability and (position.reference_day + ONE_DAY).year == year:
            return True
        if not (records.last_leaving or records.pension_steps or records.capital_years):
            return False
        ended = [
            each.ended for each in position.employments.values() if each.ending is Ending.RETIREMENT
        ]
        days = [*records.pension_steps, *filter(None, ended)]
        return year in records.capital_years or any(day.year == year for day in days)

    def _walk(self, position: Position) -> Walk:
        """For the ledger's own rules, in the rare cases that need one. It accrues nothing."""
        walk = start(position, self.day.year + 1, self.rules)
        walk.day = self.day
        walk.adopt_age_rule()
        return walk

    def _until(self, day: date) -> float:
        """The years from the valuation date to the end of that day's month."""
        return (12 * (day.year - self.day.year) + day.month - 12) / 12

    def _person(self, stream: int, placed: Employment, born: date, sex: Sex | None) -> _Row:
        return stream, placed.plan, placed.employer, sex == "f", born.year, -self._until(born)

    def _part(self, stream: int, position: Position, part: Employment) -> _Row:
        cover, balance = cover_on(position, part, self.rules, self.day), part.balances.get
        plan, incapacity = cover.terms.plan, position.records.incapacity
        saved, shadow = balance(Account.PLAN, 0), balance(Account.SHADOW, 0)
        minimum = vested.art17_minimum(part, plan, cover.age)
        at_risk = cover
        if part.leave_until or part.salary_when_able:
            at_risk = prospects.risk_cover(self._walk(position), part, self.day)
        return (
            *self._person(stream, part, position.birth_date, position.sex),
            part.number,
            max(self._until(position.reference_day), 0),
            part.since.toordinal() - _EPOCH,
            cover.salary,
            part.level / WHOLE,
            cover.insured_salary,
            0 if part.passive else at_risk.risk_salary,
            0 if part.passive else at_risk.bvg_salary,
            cover.bvg_salary,
            part.saving,
            incapacity[1] / WHOLE if incapacity else 0,
            saved,
            shadow,
            shadow + balance(Account.MANDATORY_EXCESS, 0),
            minimum.deposits,
            minimum.own,
            balance(Account.SERVICE, 0) / WHOLE,
            balance(Account.EARNED_PENSION, 0),
            max(vested.compared(part, minimum)),
        )

    def _own_pension(self, stream: int, position: Position, part: Employment) -> Iterator[_Row]:
        terms = self.rules.terms(part.plan, self.day)
        pension = Pension(part.pension, part.balance(Account.BVG_PENSION))
        benefit, term, balance, waiver = Benefit.OLD_AGE, inf, 0, 0
        if part.passive and not part.ended and self.day <= position.reference_day:
            benefit, balance = Benefit.DISABILITY, part.balance(Account.PLAN)
            if not part.balance(Account.PENSION):  # it is owed, though the waiting period runs
                owed = invalidity.pension(self._walk(position), part)
                pension = Pension(owed.amount, owed.bvg)
            if not terms.plan.disability.lifelong:
                cover = cover_on(position, part, self.rules, self.day)
                term = self._until(position.reference_day)
                waiver = portion(cover.insured_salary, cover.credit_rate)
        if not pension.plan and not waiver:
            return
        relations = (Relation.SPOUSE, *[Relation.PARTNER] * terms.plan.death.partner)
        spouse = next(iter(family.related(position, self.day, *relations)), None)
        lifelong_disability = part.passive and terms.plan.disability.lifelong
        disabled = benefit is Benefit.DISABILITY or lifelong_disability
        yield (
            *self._person(stream, part, position.birth_date, position.sex),
            part.number,
            0,
            benefit,
            Risk.DISABILITY if disabled else Risk.OLD_AGE,
            pension.plan,
            pension.bvg,
            term,
            terms.plan.death.spouse_pct / WHOLE,
            -self._until(spouse.birth_date) if spouse else nan,
            spouse is not None and _sex(position, spouse) == "f",
            balance,
            waiver,
        )

    def _family_pensions(self, stream: int, position: Position) -> Iterator[_Row]:
        """They count with the member's latest employment in a plan that is not supplementary."""
        placed = max(
            position.employments.values(),
            key=lambda each: (
                not self.rules.terms(each.plan, self.day).plan.supplementary,
                each.ended or date.max,
                each.since,
                each.plan,
            ),
        )
        for dependant in position.dependants.values():
            amount, bvg = self._drawn(position, dependant)
            if amount and (last := family.last_day(dependant)) > self.day:
                yield (
                    *self._person(stream, placed, dependant.birth_date, _sex(position, dependant)),
                    0,
                    dependant.person,
                    *_benefit(position, dependant),
                    amount,
                    bvg,
                    inf if last == date.max else self._until(last),
                    *(0, nan, False, 0, 0),
                )

    def _drawn(self, position: Position, dependant: Dependant) -> tuple[Money, Money]:
        """After a death, also what only begins in the new year."""
        begins = position.survivors_from
        fixed = dependant.settled or dependant.granted or dependant.shares_pension
        if begins is None or begins <= self.day or fixed:
            return dependant.pension, dependant.balance(Account.BVG_PENSION)
        pension = survivor_pension(self._walk(position), dependant)
        return pension.amount, pension.bvg


def _sex(position: Position, dependant: Dependant) -> Sex:
    """Where none is recorded, it is taken to be the opposite of the member's."""
    if dependant.person == SELF:
        return position.sex
    return dependant.sex or ("m" if position.sex == "f" else "f")


def _benefit(position: Position, dependant: Dependant) -> tuple[Benefit, Risk]:
    child, retired = dependant.relation is Relation.CHILD, bool(position.records.pension_steps)
    if dependant.shares_pension:
        return Benefit.DIVORCE, Risk.OLD_AGE
    if position.records.death or dependant.person == SELF or not child:
        return Benefit.ORPHAN if child else Benefit.SPOUSE, Risk.OLD_AGE if retired else Risk.DEATH
    return Benefit.CHILD, Risk.DISABILITY if position.passive_parts() else Risk.OLD_AGE
