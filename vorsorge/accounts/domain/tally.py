"""An amount that builds up over a year, exactly, and is rounded once."""

from datetime import date

from msgspec import Struct

from vorsorge.accounts.domain.cover import Cover
from vorsorge.rules.calendar import DAYS_A_YEAR
from vorsorge.rules.money import WHOLE, Money, Rate, divide


def for_days(
    base: Money, rate: Rate, days: int, unit: Money = 1, year_days: int = DAYS_A_YEAR
) -> Money:
    return divide(base * rate * days, WHOLE * year_days, unit)


def employee_part(total: Money, exact: int, exact_employee: int, unit: Money) -> Money:
    """Of a rounded total, in the ratio of the unrounded sums. The second is in millionths."""
    return divide(total * exact_employee, exact * WHOLE, unit) if exact_employee else 0


class Span(Struct, frozen=True):
    """One term of a tally: `base` x `rate` x `days` / `year_days`."""

    first: date
    last: date
    days: int
    year_days: int
    base: Money
    rate: Rate
    cover: Cover
    employee_share: Rate = 0

    @property
    def amount(self) -> Money:
        """For display. The tally itself adds the unrounded terms."""
        return for_days(self.base, self.rate, self.days, 1, self.year_days)


class Tally(Struct):
    unit: Money = 1
    year_days: int = DAYS_A_YEAR
    """The same in all of its spans."""
    spans: list[Span] = []
    """Those since the last take."""
    exact: int = 0
    exact_employee: int = 0
    base_days: int = 0
    taken: Money = 0
    taken_employee: Money = 0

    def add(self, span: Span) -> None:
        base_days = span.base * span.days
        exact = base_days * span.rate
        self.base_days += base_days
        self.exact += exact
        self.exact_employee += exact * span.employee_share
        self.unit = span.cover.terms.plan.rounding
        self.spans.append(span)

    def untaken(self, base: Money = 0, rate: Rate = 0, days: int = 0) -> Money:
        """What a take would give now, or after one more span."""
        exact = self.exact + base * rate * days
        return divide(exact, WHOLE * self.year_days, self.unit) - self.taken

    def rounded(self) -> tuple[Money, Money]:
        """The year's sum so far, and the employee's part of it."""
        total = divide(self.exact, WHOLE * self.year_days, self.unit)
        return total, employee_part(total, self.exact, self.exact_employee, self.unit)

    def take(self) -> tuple[Money, Money, list[Span]]:
        """What has built up since the last take, the employee's part of it, and its terms.

        Each take is the year's rounded sum less the earlier takes, so parts add up to the year.
        """
        spans, self.spans = self.spans, []
        total, employee = self.rounded()
        taken = total - self.taken, employee - self.taken_employee, spans
        self.taken, self.taken_employee = total, employee
        return taken
