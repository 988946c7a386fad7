"""What a stream's pensions come to in a month, and who receives them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from enum import StrEnum
from typing import Final, NamedTuple

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.position import SELF, Dependant, Position, Relation
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.viewing import walk_through
from vorsorge.rules.calendar import DAYS_A_YEAR, ONE_DAY, days, month_end
from vorsorge.rules.money import Money, divide
from vorsorge.rules.rulebook import Rulebook

_PAYING: Final = frozenset({Account.PENSION, Account.PENSION_CUT})
_GRANTING: Final = frozenset({Rank.TAKE_OVER, Rank.DISABILITY, Rank.RETIREMENT, Rank.DEATH})


class Benefit(StrEnum):
    OLD_AGE = "old_age"
    DISABILITY = "disability"
    CHILD = "child"
    DISABLED_CHILD = "disabled_child"
    SPOUSE = "spouse"
    """Also a partner's, and a divorced spouse's after the member's death."""
    ORPHAN = "orphan"
    SHARED = "shared"
    SHARE_TRANSFER = "share_transfer"
    """A year's shares, for a former spouse's own fund (Art. 19j FZV)."""


class Pension(NamedTuple):
    payee: int
    benefit: Benefit
    dependant: int = 0
    """The child, if it is a child's pension."""

    @property
    def is_for_a_child(self) -> bool:
        return bool(self.dependant)

    @property
    def beneficiary(self) -> int:
        return self.dependant or self.payee


class Instalment(NamedTuple):
    month: date
    pension: Pension
    yearly: Money
    amount: Money


def may_have_any(state: MemberState) -> bool:
    """False if the stream has never given a pension. It needs no walk."""
    position, records = state.opening, state.opening.records
    return bool(
        records.pension_steps
        or records.disability
        or records.death
        or any(each.passive for each in position.employments.values())
        or any(each.balance(Account.PENSION) for each in position.holders())
        or any(each.granted for each in position.dependants.values())
        or any(each.event.rank in _GRANTING for each in state.facts)
    )


def by_month(
    stream: int, state: MemberState, rules: Rulebook, firsts: Sequence[date]
) -> Iterator[Instalment]:
    """A rise counts from its day, and a fall from the next month (Art. 22 and 38 BVG)."""
    on_the_first, turns = _on_the_first(stream, state, rules, firsts)
    later = {walk.day: _yearly(stream, walk.position) for walk in walk_through(state, rules, turns)}
    for first, running in on_the_first.items():
        yearly, by_days = running.copy(), Counter({key: 30 * each for key, each in running.items()})
        for day in (each for each in turns if each.replace(day=1) == first):
            for pension, rise in _rises(yearly, later[day]):
                yearly[pension] += rise
                by_days[pension] += rise * days(day, month_end(day))
        for pension, each in yearly.items():
            yield Instalment(first, pension, each, divide(by_days[pension], DAYS_A_YEAR))


def _on_the_first(
    stream: int, state: MemberState, rules: Rulebook, firsts: Sequence[date]
) -> tuple[dict[date, Counter[Pension]], list[date]]:
    """The yearly amounts, and the other days on which they may change. Most months have none."""
    found, turns = {}, set[date]()
    for walk in walk_through(state, rules, [*firsts, *map(month_end, firsts[-1:])]):
        if walk.day.day == 1:
            found[walk.day] = _yearly(stream, walk.position)
        else:
            changed = {each.on for each in walk.movements if each.account in _PAYING}
            # The fund that hands a pension over has paid its month.
            changed -= {each.on for each in state.facts if each.event.rank is Rank.TAKE_OVER}
            turns = changed | {each + ONE_DAY for each in changed}  # a leaving shows a day later
    return found, sorted(each for each in turns if each.day > 1 and each.replace(day=1) in found)


def _rises(paid: Counter[Pension], now: Counter[Pension]) -> Iterable[tuple[Pension, Money]]:
    """Not of what only changes its kind, nor of a share, which the member's month still holds."""
    room: Counter[int] = Counter()
    for pension in paid.keys() | now.keys():
        room[pension.beneficiary] += now[pension] - paid[pension]
    found = []
    for pension, more in sorted((now - paid).items()):
        rise = min(more, room[pension.beneficiary])
        if rise > 0 and pension.benefit is not Benefit.SHARED:
            room[pension.beneficiary] -= rise
            found.append((pension, rise))
    return found


def _yearly(stream: int, position: Position) -> Counter[Pension]:
    found: Counter[Pension] = Counter()
    for part in position.employments.values():
        benefit = Benefit.DISABILITY if part.passive else Benefit.OLD_AGE
        found[Pension(stream, benefit)] += part.pension
    for each in position.dependants.values():
        found[_of_dependant(stream, position, each)] += each.pension
    return +found


def _of_dependant(stream: int, position: Position, dependant: Dependant) -> Pension:
    """A child's pension belongs to the parent (Art. 17 and 25 BVG), an orphan's to the orphan."""
    payee = stream if dependant.person == SELF else dependant.person
    if dependant.relation is not Relation.CHILD:
        return Pension(payee, Benefit.SHARED if dependant.shares_pension else Benefit.SPOUSE)
    if position.records.death or dependant.person == SELF:
        return Pension(payee, Benefit.ORPHAN)
    disabled = any(each.pension for each in position.passive_parts())
    return Pension(stream, Benefit.DISABLED_CHILD if disabled else Benefit.CHILD, payee)
