"""The calculation: a walk through a member's days that notes every amount as it falls due.

Crediting, year-end, corrections, previews and explanations all use this one walk.
"""

from collections.abc import Collection, Sequence
from datetime import date

from msgspec import Struct

from vorsorge.accounts.domain.accrual import Accrual
from vorsorge.accounts.domain.chart import ACCRUING, Account, Kind, Slot
from vorsorge.accounts.domain.cover import Cover, cover_on
from vorsorge.accounts.domain.events import Dated, Fact, Rank
from vorsorge.accounts.domain.position import Employment, Position
from vorsorge.accounts.domain.tally import Span
from vorsorge.rules.calendar import ONE_DAY, year_end, year_start
from vorsorge.rules.money import Money
from vorsorge.rules.rulebook import Rulebook
from vorsorge.rules.terms import Terms


class Movement(Struct):
    """An amount that is due, and why."""

    slot: Slot
    on: date
    amount: Money
    firm: bool = False
    """It is posted at once, without waiting for a crediting run or the year-end."""
    fact: int = 0
    spans: Sequence[Span] = ()


class Walk:
    """Starts on 1 January of `year` and only goes forward."""

    def __init__(self, opening: Position, year: int, rules: Rulebook) -> None:
        self.position = opening.copy()
        self.rules = rules
        self.movements: list[Movement] = []
        self.interim: set[tuple[str, int]] = set()
        """The plans and years for which an interim rate stood in."""
        self.today: list[Fact] = []
        """The facts of the current day that have been applied."""
        self.day = year_start(year)
        self._next = self.day  # the first day that has not accrued
        self._fact = 0
        self._accruals: dict[int, Accrual] = {}

    def reach(self, day: date, rank: Rank) -> None:
        """Go to the moment at which facts of this rank take effect on `day`."""
        while self.day.year < day.year:
            self.close_year()
            self.day = year_start(self.day.year + 1)
        if day != self.day:
            self.today = []
        self._accrue_through(day if rank >= Rank.DAY_END else day - ONE_DAY)
        self.day = day

    def apply(self, dated: Dated[Fact]) -> None:
        """Let a fact take effect. The walk must have reached it."""
        self._fact = dated.version
        dated.event.move(self)
        dated.event.evolve(self.position, dated.on, dated.version)
        self._fact = 0
        self.today.append(dated.event)

    def close_year(self) -> None:
        """Go to the end of the current year, where all that has accrued falls due."""
        self.day, self.today = year_end(self.day.year), []
        self._accrue_through(self.day)
        self.credit_all()
        self._accruals.clear()

    def credit_all(self, kinds: Collection[Kind] = ACCRUING) -> None:
        for accrual in self._accruals.values():
            self.credit(accrual.employment, kinds)

    def credit(self, employment: Employment, kinds: Collection[Kind] = ACCRUING) -> None:
        """Make due what has accrued so far. It earns no interest before next year."""
        on = self._next - ONE_DAY
        for (account, kind), tally in self._accrual(employment).tallies.items():
            if tally.spans and kind in kinds:
                total, employee, spans = tally.take()
                if kind is Kind.EMPLOYEE:
                    self._note(employment, account, kind, employee, on, spans)
                    self._note(employment, account, Kind.EMPLOYER, total - employee, on, spans)
                else:
                    self._note(employment, account, kind, total, on, spans)

    def deposit(self, employment: Employment, account: Account, kind: Kind, amount: Money) -> None:
        """Add to an account, or take from it if negative. Interest follows from this moment."""
        if amount:
            bases = self._accrual(employment).bases
            bases[account] = bases.get(account, 0) + amount
            self._note(employment, account, kind, amount, self.day).firm = True

    def relocate(self, employment: Employment, plan: str, employer: int) -> None:
        """Show the balances as leaving one plan and employer for another. Nothing compounds."""
        self.credit(employment)
        day, number = self.day, employment.number
        # A change of both plan and employer is one move, not a stop on the way.
        arrived = [
            each
            for each in self.movements
            if (each.slot.day, each.slot.employment, each.slot.kind) == (day, number, Kind.MOVE_IN)
        ]
        self.movements = [each for each in self.movements if each not in arrived]
        legs = [(plan, employer, Kind.MOVE_IN, 1)]
        if not arrived:
            legs.insert(0, (employment.plan, employment.employer, Kind.MOVE_OUT, -1))
        for account, balance in employment.balances.items():
            for leg_plan, leg_employer, kind, sign in legs:
                slot = Slot(day.year, day, number, leg_plan, leg_employer, account, kind)
                self.movements.append(Movement(slot, day, sign * balance, fact=self._fact))

    def terms(self, employment: Employment) -> Terms:
        return self.rules.terms(employment.plan, self.day)

    def cover(self, employment: Employment) -> Cover:
        return cover_on(self.position, employment, self.terms(employment), self.day)

    def _accrual(self, employment: Employment) -> Accrual:
        accrual = self._accruals.get(employment.number)
        if accrual is None:
            accrual = self._accruals[employment.number] = Accrual(employment)
        return accrual

    def _accrue_through(self, last: date) -> None:
        if last < self._next:
            return
        for employment in self.position.employments.values():
            accrual = self._accrual(employment)
            accrual.accrue(self.position, self.rules, self._next, last)
            for plan in accrual.interim_plans:
                self.interim.add((plan, last.year))
        self._next = last + ONE_DAY

    def _note(
        self,
        employment: Employment,
        account: Account,
        kind: Kind,
        amount: Money,
        on: date,
        spans: Sequence[Span] = (),
    ) -> Movement:
        employment.add(account, amount)
        day = None if kind in ACCRUING else on
        slot = Slot(
            on.year, day, employment.number, employment.plan, employment.employer, account, kind
        )
        movement = Movement(slot, on, amount, False, self._fact, spans)
        self.movements.append(movement)
        return movement
