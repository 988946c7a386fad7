"""An amount that builds up over a year, exactly, and is rounded once."""

from datetime import date
from typing import Final

from msgspec import Struct

from vorsorge.accounts.domain.cover import Cover
from vorsorge.rules.calendar import DAYS_A_YEAR
from vorsorge.rules.money import WHOLE, Money, Rate, divide

_DENOMINATOR: Final = WHOLE * DAYS_A_YEAR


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
        return divide(self.base * self.rate * self.days, _DENOMINATOR)


class Tally(Struct):
    spans: list[Span] = []
    exact: int = 0
    exact_employee: int = 0
    taken: Money = 0
    taken_employee: Money = 0

    def add(self, span: Span) -> None:
        exact = span.base * span.rate * span.days
        self.exact += exact
        self.exact_employee += exact * span.employee_share
        self.spans.append(span)

    def take(self) -> tuple[Money, Money, list[Span]]:
        """What has built up since the last take, the employee's part of it, and its terms.

        Each take is the year's rounded sum less the earlier takes, so parts add up to the year.
        """
        spans, self.spans = self.spans, []
        unit = spans[-1].cover.terms.plan.rounding
        total = divide(self.exact, _DENOMINATOR, unit)
        employee = 0
        if self.exact_employee:
            employee = divide(total * self.exact_employee, self.exact * WHOLE, unit)
        taken = total - self.taken, employee - self.taken_employee, spans
        self.taken, self.taken_employee = total, employee
        return taken
