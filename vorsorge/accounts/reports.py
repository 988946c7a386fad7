"""Roll-forwards added up by plan and employer."""

from collections.abc import Iterable, Iterator

from django.db.models import Count, QuerySet, Sum
from msgspec import Struct, field

from vorsorge.accounts.domain.rollforward import COLUMNS, RollForward, YearLine
from vorsorge.accounts.domain.settlement import Outcome
from vorsorge.accounts.models import ClosedYear


class Group(Struct):
    members: int = 0
    figures: RollForward = field(default_factory=RollForward)

    def __add__(self, other: "Group") -> "Group":
        return Group(self.members + other.members, self.figures + other.figures)


class Report(Struct):
    members: int = 0
    """Each person once, though someone with two employers is in two groups."""
    groups: dict[str, dict[int, Group]] = {}
    """By plan, then by employer."""

    def __iter__(self) -> Iterator[tuple[str, int, Group]]:
        for plan, employers in self.groups.items():
            for employer, group in employers.items():
                yield plan, employer, group

    @property
    def total(self) -> RollForward:
        return sum((group.figures for _, _, group in self), RollForward())

    def add_member(self, lines: Iterable[YearLine]) -> None:
        counted = False
        for line in lines:
            self._add(line.plan, line.employer, Group(1, line.figures))
            counted = True
        self.members += counted

    def merge(self, other: "Report") -> None:
        self.members += other.members
        for plan, employer, group in other:
            self._add(plan, employer, group)

    def _add(self, plan: str, employer: int, group: Group) -> None:
        employers = self.groups.setdefault(plan, {})
        employers[employer] = employers[employer] + group if employer in employers else group

    def _group(self, plan: str, employer: int) -> Group:
        employers = self.groups.setdefault(plan, {})
        if employer not in employers:
            employers[employer] = Group()
        return employers[employer]

    @classmethod
    def of_postings(cls, outcomes: Iterable[Outcome]) -> "Report":
        """Of the amounts that were newly posted. It has no opening or closing balances."""
        report = cls()
        for outcome in outcomes:
            places = set()
            for posted in outcome.postings():
                if posted.plan:  # no roll-forward has the member's own accounts or a dependant's
                    group = report._group(posted.plan, posted.employer)
                    group.figures.add_all(posted.amounts)
                    group.members += (posted.plan, posted.employer) not in places
                    places.add((posted.plan, posted.employer))
            report.members += bool(places)
        return report

    @classmethod
    def of_closed(cls, lines: QuerySet[ClosedYear]) -> "Report":
        """Of stored roll-forwards, which must all be of one year."""
        report = cls(lines.aggregate(count=Count("stream", distinct=True))["count"])
        sums = {f"sum_{column}": Sum(column) for column in COLUMNS}
        grouped = lines.values("plan", "employer").annotate(members=Count("stream"), **sums)
        for row in grouped:
            figures = RollForward(*(int(row[name]) for name in sums))
            report._add(row["plan"], row["employer"], Group(row["members"], figures))
        return report
