"""Views over the whole fund: the comparison with the BVG minimum, and the work list."""

from collections.abc import Iterator, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from msgspec import Struct

from vorsorge.accounts import fund, reading
from vorsorge.accounts.domain import viewing
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.figures import Compared, Figures, Status
from vorsorge.accounts.domain.position import Position, Relation
from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.models import Head
from vorsorge.accounts.store import streams
from vorsorge.members.models import Person
from vorsorge.rules.ages import reference_days
from vorsorge.rules.calendar import ONE_DAY, add_years, year_end
from vorsorge.rules.language import ENGLISH, retell, say, speaking
from vorsorge.rules.money import Money, swiss
from vorsorge.rules.rulebook import Rulebook


class Parity(Struct):
    """One employer's yearly contributions. It must pay as much as all its staff (Art. 66 BVG)."""

    employer: int
    employees_pay: Money = 0
    employer_pays: Money = 0
    shortfall: Money = 0
    """Before rounding, which would otherwise fail every plan that splits in half."""


class Comparison:
    """Every benefit of every member beside the law's minimum (Art. 6 BVG; Witzel 2014, 4.6)."""

    def __init__(self, on: date) -> None:
        self.members = 0
        self.below: list[tuple[Person, Compared]] = []
        """Where the plan alone gives less. The ledger pays the minimum, at the fund's cost."""
        self.totals: dict[str, Compared] = {}
        self.parity: dict[int, Parity] = {}
        for person, figures in reading.everyone(on):
            self._add(person, figures)
        for parity in self.parity.values():
            parity.shortfall = max(parity.shortfall, 0)

    def _add(self, person: Person, figures: Figures) -> None:
        compared = [each for each in figures.comparison if each.plan or each.bvg]
        self.members += bool(compared)
        for each in compared:
            total = self.totals.setdefault(each.benefit, Compared(each.benefit, 0, 0))
            total.plan, total.bvg = total.plan + each.plan, total.bvg + each.bvg
            if each.plan < each.bvg:
                self.below.append((person, each))
        for part in figures.employments:
            if (
                part.status is not Status.STAYING
                and part.employee_contribution + part.employer_contribution
            ):
                parity = self.parity.setdefault(part.employer, Parity(part.employer))
                parity.employees_pay += part.employee_contribution
                parity.employer_pays += part.employer_contribution
                parity.shortfall -= part.employer_excess


class Task(Struct, omit_defaults=True):
    topic: str
    text: str
    by: date | None = None
    """The last day that the law allows."""
    event: int | None = None
    """The number of the event that is flagged."""

    def retold(self) -> "Task":
        return Task(self.topic, retell(self.text), self.by, self.event)


class Examined(NamedTuple):
    stream: int
    version: int
    tasks: list[Task]
    """In English, so that they can be kept for any reader."""
    holds_until: date
    """Through this day the tasks stay the same, unless an event or a rule is added."""


def work_list(on: date) -> Iterator[tuple[Person, Task]]:
    """What staff have to look at, decide or pay, in the order of the AHV numbers."""
    rules = fund.current().rules
    rules.law(on.year)
    found = {
        each.stream: each.tasks
        for chunk in streams.in_chunks(streams.member_heads())
        for each in examine(chunk, rules, on)
        if each.tasks
    }
    for person in sorted(Person.objects.in_bulk(found).values(), key=attrgetter("ahv_number")):
        for task in found[person.pk]:
            yield person, task.retold()


def examine(ids: Sequence[int], rules: Rulebook, on: date) -> Iterator[Examined]:
    """Figures are worked out only for the few whose stored state gives cause."""
    heads = streams.heads(Head.objects.filter(streams.among(ids)))
    rows = streams.events([key for key, head in heads.items() if not head.is_current])
    stored = {key: streams.state(head, rows[key][: head.version]) for key, head in heads.items()}
    suspects = [key for key, state in stored.items() if _gives_cause(state, on)]
    states = reading.states_on(suspects, on, None)
    for stream, state in stored.items():
        tasks, turns = [], _turns(state)
        if stream in states:
            with speaking(ENGLISH):
                found = viewing.figures(states[stream], rules, on)
                if found.status is not Status.NOT_ENTERED:
                    tasks = [*_tasks(found), *_omissions(states[stream], rules, found)]
        if any(task.topic == "due" for task in tasks):  # it earns interest every day
            turns.append(on)
        until = min([year_end(on.year), *(day for day in turns if day >= on)])
        yield Examined(stream, state.version, tasks, until)


def _gives_cause(state: MemberState, on: date) -> bool:
    position = state.opening
    may_work = position.open_employments() or state.facts
    past_the_age = may_work and on > min(reference_days(position.birth_date, position.sex))
    return bool(state.needs_attention or past_the_age or _lacks_spouse(position))


def _turns(state: MemberState) -> list[date]:
    """The days after which something may be different. A leaving shows only the day after."""
    days = (day for each in state.facts for day in (each.on - ONE_DAY, each.on))
    return [*reference_days(state.opening.birth_date, state.opening.sex), *days]


def _lacks_spouse(position: Position) -> bool:
    death = position.records.death
    if death is None or position.records.civil_status is not CivilStatus.MARRIED:
        return False
    return not any(
        each.relation is Relation.SPOUSE and (each.ended or date.max) >= death.on
        for each in position.dependants.values()
    )


def _omissions(state: MemberState, rules: Rulebook, found: Figures) -> Iterator[Task]:
    """What nothing but a booking sets off, and nobody has booked."""
    position = viewing.walk_to(state, rules, found.on).position
    reference_day = position.reference_day
    works = any(
        not (part.ended or part.passive) and part.status is not Status.RETIRED
        for part in found.employments
    )
    leaves = any(
        each.on >= found.on and Rank.EXIT <= each.event.rank <= Rank.DEATH for each in state.facts
    )
    if works and found.on > reference_day and not leaves:
        text = say(
            "the reference age was reached on {reference_day}, and no retirement is booked",
            reference_day=reference_day,
        )
        yield Task("retirement", text, position.latest_retirement)
    if found.status is Status.DECEASED and _lacks_spouse(position):
        text = say(
            "the member died married, and no spouse is recorded, "
            "so no spouse's benefit is worked out (Art. 19 BVG)"
        )
        yield Task("spouse", text)


def _tasks(figures: Figures) -> Iterator[Task]:
    for flag in figures.flags:
        text = say("event #{event}: {reason}", event=flag.event, reason=flag.reason)
        yield Task("flag", text, event=flag.event)
    for hold in figures.holds:
        text = say(
            "the payment of event #{event} of {day}: {reason}",
            event=hold.version,
            day=hold.on,
            reason=hold.reason,
        )
        yield Task("hold", text)
    deadlines = [
        add_years(part.ended, 2)
        for part in figures.employments
        if part.ended and part.at_exit and 0 < part.at_exit.amount <= part.balance
    ]
    if due := figures.due + sum(max(each.lump_sum, 0) for each in figures.dependants):
        text = say("{due} is due and not paid", due=swiss(due))
        yield Task("due", text, min(deadlines, default=None))
    if claim := figures.claim - sum(min(each.lump_sum, 0) for each in figures.dependants):
        text = say("{claim} was overpaid and can be reclaimed (Art. 35a BVG)", claim=swiss(claim))
        yield Task("claim", text)
    for last in deadlines:
        if figures.on >= last:
            text = say(
                "the vested benefit was due to the substitute scheme by {last} (Art. 4 para 2 FZG)",
                last=last,
            )
            yield Task("deadline", text, last)
    for note in figures.notes:
        yield Task("law", note)
