"""From an employer's notices on one person to the transactions that make the ledger agree."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import groupby
from typing import Final, NamedTuple

from vorsorge.accounts.domain.cases.employment import SalarySet
from vorsorge.accounts.domain.position import Employment, Ending, Position
from vorsorge.books.payroll.drafts import Draft, Known
from vorsorge.books.payroll.reports import Employed, Occasion, SalaryNotice
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, percent, swiss

_ORDER: Final = list(Occasion)


@dataclass(frozen=True)
class Contract:
    employer: int
    codes: Mapping[str, Sequence[str]]
    """The plans for each of the employer's codes, which are in lower case. "" is the default."""
    supplementary: frozenset[str]
    jump: Rate
    high_salary: Money


class Pay(NamedTuple):
    salary: Money
    level: Rate


def employed(position: Position | None, employer: int) -> dict[str, Employment]:
    """By plan. Who stays insured after a dismissal (Art. 47a BVG) is no longer employed."""
    running = position.open_employments() if position else []
    return {e.plan: e for e in running if e.employer == employer and not e.staying_since}


def propose(draft: Draft, report: Employed, known: Known, contract: Contract) -> None:
    drafter = _Drafter(draft, report, known, contract)
    for (day, _), group in groupby(sorted(report.notices, key=_turn), _turn):
        drafter.take(day, list(group))
    if report.undated and draft.transactions:
        draft.flag(say("one salary is reported for several dates, and is taken from the first"))


def _turn(notice: SalaryNotice) -> tuple[date, int]:
    """The salaries of one day belong together, whatever their occasions."""
    return notice.on, 0 if notice.occasion.states_pay else _ORDER.index(notice.occasion)


class _Drafter:
    def __init__(self, draft: Draft, report: Employed, known: Known, contract: Contract) -> None:
        self.draft, self.report, self.known, self.contract = draft, report, known, contract
        self.proposed: dict[str, Pay | None] = {}
        self.booked: dict[str, Employment] = {}
        self.held: dict[str, Pay] = {}
        """By plan, on the day at hand: what is booked, with what is proposed so far."""

    def take(self, day: date, notices: Sequence[SalaryNotice]) -> None:
        self.booked = employed(self.known.during(day), self.contract.employer)
        both = {plan: Pay(e.salary, e.level) for plan, e in self.booked.items()} | self.proposed
        self.held = {plan: pay for plan, pay in both.items() if pay}
        occasion, count = notices[0].occasion, len(self.draft.transactions)
        if occasion.states_pay:
            self._pay(day, notices)
        elif occasion in (Occasion.EXIT, Occasion.RETIREMENT, Occasion.MISSING):
            self._leave(day, notices)
        elif not self.held:
            self._not_insured(day)
        elif occasion is Occasion.INTERRUPTION:
            self._interrupt(day, notices[0])
        elif not any(each.occasion.states_pay for each in self.report.notices):
            self._compare_salaries(notices)
        if len(self.draft.transactions) > count:
            self._flag_circumstances(day)

    def _add(self, type_: str, day: date, **fields: object) -> None:
        self.draft.add(type_, day, employer=self.contract.employer, **fields)

    def _plans(self, notice: SalaryNotice) -> Sequence[str]:
        if not notice.code and self.held:
            return list(self.held)
        if not (plans := self.contract.codes.get(notice.code.casefold(), ())):
            self.draft.block(
                say("the code {name!r} has no plan yet", name=notice.code)
                if notice.code
                else say("no plan is named, and the employer has no single one")
            )
        return plans

    def _pay(self, day: date, notices: Sequence[SalaryNotice]) -> None:
        wanted: dict[str, Pay] = {}
        for notice in notices:
            for plan in self._plans(notice):
                held = self.held.get(plan) or next(iter(self.held.values()), Pay(0, WHOLE))
                if notice.salary is None:
                    self.draft.block(say("the salary is missing"))
                if plan in wanted:
                    self.draft.flag(say("several salaries for plan {plan} are added", plan=plan))
                salary = (notice.salary or 0) + wanted.get(plan, Pay(0, 0)).salary
                wanted[plan] = Pay(salary, notice.employment_pct or held.level)
        occasions = {each.occasion for each in notices}
        self._check_beginning(day, occasions)
        for plan, pay in wanted.items():
            if plan not in self.held:
                self._move_into(plan, day, wanted)
            if plan not in self.held:
                self._enter(plan, day, pay, reported=Occasion.ENTRY in occasions)
            elif pay != self.held[plan]:
                self._change(plan, day, pay)
        stated = {p for each in self.report.notices for p in self._plans(each)}
        for plan in self.held.keys() - stated if wanted else ():
            self.draft.flag(say("no salary is reported for plan {plan}", plan=plan))

    def _check_beginning(self, day: date, occasions: set[Occasion]) -> None:
        for each in self.booked.values():
            if Occasion.ENTRY in occasions and each.since != day and each.plan in self.held:
                self.draft.flag(say("the ledger has the entry on {day}", day=each.since))
            if Occasion.RETURN in occasions and each.on_leave(day):
                self.draft.flag(
                    say("the ledger has unpaid leave until {day}", day=each.leave_until)
                )

    def _move_into(self, plan: str, day: date, wanted: Mapping[str, Pay]) -> None:
        on_top = self.contract.supplementary
        for old in sorted(self.held.keys() - wanted.keys()):
            if (old in on_top) == (plan in on_top):
                self._add("plan_change", day, plan=old, new_plan=plan)
                self.draft.flag(say("the plan changes from {plan} to {name}", plan=old, name=plan))
                self.proposed[plan] = self.held[plan] = self.held.pop(old)
                self.proposed[old] = None
                return

    def _enter(self, plan: str, day: date, pay: Pay, *, reported: bool) -> None:
        self._add("entry", day, plan=plan, salary=pay.salary, employment_pct=pay.level)
        self.proposed[plan] = pay
        if pay.salary * WHOLE > (limit := self.contract.high_salary) * pay.level:
            self.draft.flag(say("at full time the salary is above {limit}", limit=swiss(limit)))
        if not reported:
            self.draft.flag(say("no entry is reported, but the person is not insured here"))
        position = self.known.during(day)
        for other in position.open_employments() if position else ():
            if other.employer != self.contract.employer:
                self.draft.flag(say("the person is also insured with another employer"))

    def _change(self, plan: str, day: date, pay: Pay) -> None:
        old = self.held[plan]
        # At full time, so that a new level of employment with its salary is no jump.
        was, now = old.salary * pay.level, pay.salary * old.level
        if abs(now - was) * WHOLE > self.contract.jump * was:
            cause = say(
                "at full time the salary changes by more than {jump}%: "
                "from {old} at {old_level}% to {new} at {new_level}%",
                jump=percent(self.contract.jump),
                old=swiss(old.salary),
                old_level=percent(old.level),
                new=swiss(pay.salary),
                new_level=percent(pay.level),
            )
            self.draft.flag(cause)
        if replaced := self._proposed_earlier(plan, day):
            self.draft.add("reversal", day, reverses=replaced)
            self.draft.flag(say("it corrects the salary that was declared for {day}", day=day))
        level = pay.level if replaced or pay.level != old.level else None
        self._add("salary", day, plan=plan, amount=pay.salary, employment_pct=level)
        self.proposed[plan] = pay

    def _proposed_earlier(self, plan: str, day: date) -> str | None:
        """The ledger takes one salary a day, so a declaration's must make way for the next's."""
        event = self.booked[plan].salary_event if plan in self.booked else None
        for each in self.known.state.facts if self.known.state else ():
            if (each.version, each.on) == (event, day) and isinstance(each.event, SalarySet):
                return self.known.references.get(each.version)
        return None

    def _leave(self, day: date, notices: Sequence[SalaryNotice]) -> None:
        occasion = notices[0].occasion
        ending = Ending.RETIREMENT if occasion is Occasion.RETIREMENT else Ending.EXIT
        plans = [plan for plan in self._left(notices) if not self._has_ended(plan, day, ending)]
        if not self.held and occasion is not Occasion.MISSING:
            self._not_insured(day)
        for plan in [None] if plans and set(plans) == set(self.held) else plans:
            self._add(ending.value, day, plan=plan)
        if not plans:
            return
        self._compare_salaries(notices)
        self.proposed |= dict.fromkeys(plans)
        if occasion is Occasion.MISSING:
            self.draft.flag(say("the person is insured, but missing from the list of all staff"))
        elif occasion is Occasion.RETIREMENT:
            self.draft.flag(say("this books a pension; ask first whether a lump sum is wanted"))
        elif notices[0].implied:
            self.draft.flag(say("the employment has an end, but no exit is reported"))

    def _left(self, notices: Sequence[SalaryNotice]) -> list[str]:
        """All plans, unless the person has a further salary that goes on."""
        codes = {each.code for each in notices}
        going_on = (e for e in self.report.notices if e.code not in codes and e.occasion.states_pay)
        if not any(each.code and each.on <= notices[0].on for each in going_on):
            return list(self.held)
        return [plan for plan in self.held if any(plan in self._plans(each) for each in notices)]

    def _has_ended(self, plan: str, day: date, ending: Ending) -> bool:
        if plan not in self.booked or not self.known.latest:
            return False
        last = self.known.latest.employments[self.booked[plan].number]
        if last.staying_since == day + ONE_DAY:
            return True
        if last.ended and (last.ended, last.ending) != (day, ending):
            self.draft.flag(say("the ledger has another leaving, on {day}", day=last.ended))
        return last.ended is not None

    def _interrupt(self, day: date, notice: SalaryNotice) -> None:
        first = day + ONE_DAY
        back = [e.on for e in self.report.notices if e.occasion is Occasion.RETURN and e.on > day]
        last = notice.end_date or (min(back) - ONE_DAY if back else None)
        on_leave = employed(self.known.during(first), self.contract.employer).values()
        if any(each.on_leave(first) and last in (None, each.leave_until) for each in on_leave):
            return
        if last is None:
            self.draft.block(say("give the last day of the interruption, or make it an exit"))
        else:
            self._add("unpaid_leave", first, end_date=last)

    def _compare_salaries(self, notices: Sequence[SalaryNotice]) -> None:
        held = {pay.salary for pay in self.held.values()}
        for salary in sorted({each.salary for each in notices if each.salary} - held):
            cause = say(
                "the reported salary of {salary} is not the ledger's, and has no date of its own",
                salary=swiss(salary),
            )
            self.draft.flag(cause)

    def _not_insured(self, day: date) -> None:
        self.draft.block(say("the member is not insured with this employer on {day}", day=day))

    def _flag_circumstances(self, day: date) -> None:
        if (latest := self.known.latest) is None:
            return
        if latest.records.incapacity or latest.records.disability:
            self.draft.flag(say("the member is unable to work, or disabled"))
        for each in self.booked.values():
            if (since := latest.employments[each.number].salary_since) > day:
                self.draft.flag(say("the ledger has a later salary, from {day}", day=since))
