"""What a stream's pensions come to in a month, and who receives them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date
from enum import StrEnum
from typing import Final, NamedTuple

from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.position import SELF, Dependant, Position, Relation
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.viewing import walk_through
from vorsorge.rules.money import Money, divide
from vorsorge.rules.rulebook import Rulebook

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


class Pension(NamedTuple):
    payee: int
    benefit: Benefit
    dependant: int = 0
    """The child, if it is a child's pension."""

    @property
    def is_for_a_child(self) -> bool:
        return bool(self.dependant)


def monthly(yearly: Money) -> Money:
    return divide(yearly, 12)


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
    stream: int, state: MemberState, rules: Rulebook, firsts: Iterable[date]
) -> Iterator[tuple[date, Pension, Money]]:
    """The yearly amounts on each month's first day. So a last month is paid whole (Art. 38 BVG)."""
    for walk in walk_through(state, rules, firsts):
        for pension, yearly in _yearly(stream, walk.position).items():
            yield walk.day, pension, yearly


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
