"""An amount that builds up over a year, exactly, and is rounded once."""

from datetime import date
from typing import Final

from msgspec import Struct

from vorsorge.accounts.domain.cover import Cover
from vorsorge.rules.calendar import DAYS_A_YEAR
from vorsorge.rules.money import WHOLE, Money, Rate, divide

_DENOMINATOR: Final = WHOLE * DAYS_A_YEAR


def for_days(base: Money, rate: Rate, days: int, unit: Money = 1) -> Money:
    return divide(base * rate * days, _DENOMINATOR, unit)


class Span(Struct, frozen=True):
    """One term of a tally: `base` x `rate` x `days` / 360."""

    first: date
    last: date
    days: int
    base: Money
    rate: Rate
    cover: Cover
    employee_share: Rate = 0

    @property
    def amount(self) -> Money:
        """For display. The tally itself adds the unrounded terms."""
        return for_days(self.base, self.rate, self.days)


class Tally(Struct):
    unit: Money = 1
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
        return divide(self.exact + base * rate * days, _DENOMINATOR, self.unit) - self.taken

    def take(self) -> tuple[Money, Money, list[Span]]:
        """What has built up since the last take, the employee's part of it, and its terms.

        Each take is the year's rounded sum less the earlier takes, so parts add up to the year.
        """
        spans, self.spans = self.spans, []
        total, employee = divide(self.exact, _DENOMINATOR, self.unit), 0
        if self.exact_employee:
            employee = divide(total * self.exact_employee, self.exact * WHOLE, self.unit)
        taken = total - self.taken, employee - self.taken_employee, spans
        self.taken, self.taken_employee = total, employee
        return taken
