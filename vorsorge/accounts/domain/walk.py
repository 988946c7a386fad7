"""The calculation: a walk through a member's days that notes every amount as it falls due.

Crediting, year-end, corrections, previews and explanations all use this one walk.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from datetime import date
from fractions import Fraction
from typing import Final, TypeAlias

from msgspec import Struct
from msgspec.structs import replace

from vorsorge.accounts.domain import schemes
from vorsorge.accounts.domain.accrual import Accrual
from vorsorge.accounts.domain.chart import ACCRUING, TRANSFERS, Account, Kind, Slot
from vorsorge.accounts.domain.cover import Cover, cover_on, under_its_plan
from vorsorge.accounts.domain.events import Dated, Fact, Rank
from vorsorge.accounts.domain.folios import Folio
from vorsorge.accounts.domain.position import Employment, Holder, Position
from vorsorge.accounts.domain.tally import Span
from vorsorge.rules.calendar import ONE_DAY, month_end, year_end, year_start
from vorsorge.rules.money import Money, nearest
from vorsorge.rules.rulebook import Rulebook
from vorsorge.rules.terms import Terms

Step: TypeAlias = tuple[date, Rank, Callable[["Walk"], None]]
"""Something to do when the walk reaches a day and a rank."""

Milestones: TypeAlias = Callable[["Walk"], Iterable[Step]]
"""The steps of the walk's current year that come from the calendar, not from a fact."""

_DAY_END: Final = Rank.DAY_END


class Movement(Struct):
    """An amount that is due, and why."""

    folio: Folio
    account: Account
    kind: Kind
    on: date
    amount: Money
    firm: bool = False
    """It is posted at once, without waiting for a crediting run or the year-end."""
    fact: int = 0
    spans: Sequence[Span] = ()
    working: str = ""

    @property
    def slot(self) -> Slot:
        return self.folio.slot(self.account, self.kind)


class Walk:
    """Starts on 1 January of `year` and only goes forward."""

    def __init__(
        self, opening: Position, year: int, rules: Rulebook, milestones: Milestones
    ) -> None:
        self.position = under_its_plan(opening.copy(), rules, year)
        self.rules = rules
        self.movements: list[Movement] = []
        self.interim: set[tuple[str, int]] = set()
        """The plans and years for which an interim rate stood in."""
        self.today: list[Fact] = []
        """The facts of the current day that have been applied."""
        self.day = year_start(year)
        self.next_day = self.day
        """The first day that has not accrued."""
        self._milestones = milestones
        self._passed: tuple[date, int] = (self.day, 0)
        self._fact = 0
        self._relocations: set[int] = set()
        self._accruals: dict[int, Accrual] = {}

    def reach(self, day: date, rank: Rank) -> None:
        """Go to the moment at which facts of this rank take effect on `day`."""
        while self.day.year < day.year:
            self.close_year()
            self.day = year_start(self.day.year + 1)
            self.adopt_age_rule()
        while due := [
            step for step in self._milestones(self) if self._passed < step[:2] <= (day, rank)
        ]:
            first_day, first_rank, action = min(due, key=lambda step: step[:2])
            self._go(first_day, first_rank)
            action(self)
        self._go(day, rank)

    def apply(self, dated: Dated[Fact]) -> None:
        """Let a fact take effect. The walk must have reached it."""
        self._fact = dated.version
        dated.event.move(self)
        dated.event.evolve(self.position, dated.on, dated.version)
        self.adopt_age_rule()
        dated.event.follow(self)
        self._fact = 0
        self.today.append(dated.event)

    def close_year(self) -> None:
        """Go to the end of the current year, where all that has accrued falls due."""
        self.reach(year_end(self.day.year), Rank.NIGHT)
        self.credit_all()
        self._accruals.clear()
        self.today = []

    def credit_all(self, kinds: Collection[Kind] = ACCRUING) -> None:
        for accrual in self._accruals.values():
            self.credit(accrual.employment, kinds)

    def credit(self, employment: Employment, kinds: Collection[Kind] = ACCRUING) -> None:
        """Make due what has accrued so far. It earns no interest before next year."""
        on, accrual = self.next_day - ONE_DAY, self.accrual(employment)
        folio, note, fact = _folio(employment, on.year, None), self.movements.append, self._fact
        for account, kind, amount, spans in accrual.take(kinds):
            employment.add(account, amount)
            note(Movement(folio, account, kind, on, amount, False, fact, spans))
        if accrual.collective and Kind.REVALUATION in kinds:
            self._revalue(employment, on)

    def deposit(
        self, holder: Holder, account: Account, kind: Kind, amount: Money, working: str = ""
    ) -> None:
        """Add to an account, or take from it if negative. Interest follows from this moment."""
        if amount:
            if isinstance(holder, Employment) and kind not in ACCRUING:
                waits = kind in TRANSFERS and self._counts_from_month_end(holder)
                self.accrual(holder).change_base(account, amount, waits=waits)
            movement = self._note(holder, account, kind, amount, self.day)
            movement.firm, movement.working = True, working

    def set(
        self, holder: Holder, account: Account, kind: Kind, balance: Money, working: str = ""
    ) -> None:
        self.deposit(holder, account, kind, balance - holder.balance(account), working)

    def shift(self, source: Employment, to: Employment, account: Account, share: Fraction) -> None:
        """Move a share of a balance with its share of the interest base, so nothing compounds."""
        self.accrual(source).end_waiting()
        amount = nearest(source.balance(account) * share)
        base = nearest(self.accrual(source).bases.get(account, 0) * share)
        for employment, kind, sign in ((source, Kind.MOVE_OUT, -1), (to, Kind.MOVE_IN, 1)):
            self.accrual(employment).change_base(account, sign * base)
            if amount:
                self._note(employment, account, kind, sign * amount, self.day).firm = True

    def rebase(self, employment: Employment) -> None:
        """From now on the whole of each balance earns interest, the year's credits included."""
        accrual = self.accrual(employment)
        accrual.end_waiting()
        accrual.bases = employment.balances.copy()

    def settle(self) -> None:
        """Have everything so far posted at once, because money has been worked out from it."""
        self.credit_all()
        for movement in self.movements:
            movement.firm = True

    def relocate(self, employment: Employment, plan: str, employer: int) -> None:
        """Show the balances as leaving one plan and employer for another. Nothing compounds."""
        self.credit(employment)
        day, number = self.day, employment.number
        self._relocations.add(self._fact)
        # A change of both plan and employer is one move, not a stop on the way.
        arrived = [
            each
            for each in self.movements
            if (each.folio.day, each.folio.employment, each.kind) == (day, number, Kind.MOVE_IN)
            and each.fact in self._relocations
        ]
        self.movements = [each for each in self.movements if each not in arrived]
        legs = [(plan, employer, Kind.MOVE_IN, 1)]
        if not arrived:
            legs.insert(0, (employment.plan, employment.employer, Kind.MOVE_OUT, -1))
        for account in (Account.PLAN, Account.SHADOW):
            for leg_plan, leg_employer, kind, sign in legs if employment.balance(account) else ():
                folio = Folio(day.year, day, number, 0, leg_plan, leg_employer)
                amount = sign * employment.balance(account)
                self.movements.append(Movement(folio, account, kind, day, amount, fact=self._fact))

    def terms(self, employment: Employment) -> Terms:
        return self.rules.terms(employment.plan, self.day)

    def adopt_age_rule(self) -> None:
        self.position.age_rule = under_its_plan(self.position, self.rules, self.day.year).age_rule

    def entering(self, plan: str) -> Position:
        """The position with the ages that hold for someone who enters this plan today."""
        if self.position.open_employments():
            return self.position
        return replace(self.position, age_rule=self.rules.plan(plan, self.day).retirement.age_rule)

    def cover(self, employment: Employment, day: date | None = None) -> Cover:
        return cover_on(self.position, employment, self.rules, day or self.day)

    def accrual(self, employment: Employment) -> Accrual:
        accrual = self._accruals.get(employment.number)
        if accrual is None:
            accrual = self._accruals[employment.number] = Accrual(employment)
        accrual.employment = employment  # a passive part is opened anew after a recovery
        return accrual

    def _counts_from_month_end(self, employment: Employment) -> bool:
        if employment.ended or self.day == month_end(self.day):
            return False
        return self.terms(employment).plan.savings.transfers_count_from == "month_end"

    def _revalue(self, employment: Employment, on: date) -> None:
        if (scheme := schemes.of(self, employment)) and scheme.has_rights:
            worth, working = scheme.worth(on)
            if gap := worth - employment.balance(Account.PLAN):
                self._note(employment, Account.PLAN, Kind.REVALUATION, gap, on).working = working

    def _go(self, day: date, rank: Rank) -> None:
        last = day if rank >= _DAY_END else day - ONE_DAY
        if last >= self.next_day:
            for employment in self.position.employments.values():
                accrual = self.accrual(employment)
                accrual.accrue(self.position, self.rules, self.next_day, last)
                if accrual.interim_plan:
                    self.interim.add((accrual.interim_plan, last.year))
            self.next_day = last + ONE_DAY
        if day != self.day:
            self.day, self.today = day, []
        self._passed = (day, rank)

    def _note(
        self, holder: Holder, account: Account, kind: Kind, amount: Money, on: date
    ) -> Movement:
        holder.add(account, amount)
        folio = _folio(holder, on.year, None if kind in ACCRUING else on)
        movement = Movement(folio, account, kind, on, amount, False, self._fact)
        self.movements.append(movement)
        return movement


def _folio(holder: Holder, year: int, day: date | None) -> Folio:
    return Folio(year, day, holder.number, holder.person, holder.plan, holder.employer)
