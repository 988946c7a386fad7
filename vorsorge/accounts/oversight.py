"""Views over the whole fund: the comparison with the BVG minimum, and the work list."""

from collections.abc import Iterator
from datetime import date

from msgspec import Struct

from vorsorge.accounts import reading
from vorsorge.accounts.domain.figures import Compared, Figures, Status
from vorsorge.accounts.models import Head
from vorsorge.members.models import Person
from vorsorge.rules.calendar import add_years
from vorsorge.rules.money import Money, swiss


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


class Task(Struct):
    topic: str
    text: str


def work_list(on: date) -> Iterator[tuple[Person, Task]]:
    """What staff have to look at, decide or pay."""
    candidates = Person.objects.filter(pk__in=Head.objects.filter(attention=True).values("stream"))
    for person, figures in reading.everyone(on, among=candidates):
        for task in _tasks(figures):
            yield person, task


def _tasks(figures: Figures) -> Iterator[Task]:
    for flag in figures.flags:
        yield Task("flag", f"event #{flag.event}: {flag.reason}")
    for hold in figures.holds:
        yield Task("hold", f"the payment of event #{hold.version} of {hold.on}: {hold.reason}")
    if due := figures.due + sum(max(each.lump_sum, 0) for each in figures.dependants):
        yield Task("due", f"{swiss(due)} is due and not paid")
    if claim := figures.claim - sum(min(each.lump_sum, 0) for each in figures.dependants):
        yield Task("claim", f"{swiss(claim)} was overpaid and can be reclaimed (Art. 35a BVG)")
    for part in figures.employments:
        unpaid = part.at_exit and 0 < part.at_exit.amount <= part.balance
        if part.ended and unpaid and figures.on >= (last := add_years(part.ended, 2)):
            yield Task(
                "deadline",
                f"the vested benefit was due to the substitute scheme by {last} (Art. 4 para "
                "2 FZG)",
            )
    for note in figures.notes:
        yield Task("law", note)
