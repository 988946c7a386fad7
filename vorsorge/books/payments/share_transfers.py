"""A former spouse who is too young to draw a shared pension gets it into their own fund. Pure."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from typing import Final

from vorsorge.accounts.domain.benefits.pensions import main_terms
from vorsorge.accounts.domain.instalments import Benefit, Instalment, Pension
from vorsorge.accounts.domain.position import SELF
from vorsorge.accounts.domain.state import MemberState
from vorsorge.accounts.domain.viewing import walk_to
from vorsorge.rules.ages import reference_day
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.money import WHOLE, divide
from vorsorge.rules.rulebook import Rulebook

MONTH: Final = 11
"""Of the run that makes the transfer, which is due by 15 December (Art. 19j para 1 FZV)."""


def applied(
    monthly: Iterable[Instalment],
    state: MemberState,
    rules: Rulebook,
    paid_from: Mapping[int, date],
    starts_on: date,
) -> Iterator[Instalment]:
    """A year's shares become one instalment, with half the plan's interest (Art. 19j FZV).

    `paid_from` has the payees who are not paid from their reference age on (Art. 22e FZG).
    """
    saved: Counter[tuple[int, int]] = Counter()
    for each in monthly:
        payee = each.pension.payee
        if each.pension.benefit is Benefit.SHARED and each.month < (
            paid_from.get(payee) or _of_age_from(payee, state, rules, each.month)
        ):
            saved[each.month.year, payee] += each.amount
        else:
            yield each
    for (year, payee), amount in saved.items():
        rate = max(main_terms(walk_to(state, rules, date(year, 12, 1))).interest, 0)
        month = max(date(year, MONTH, 1), starts_on)
        total = amount + divide(amount * rate, 2 * WHOLE)
        yield Instalment(month, Pension(payee, Benefit.SHARE_TRANSFER), 0, total)


def _of_age_from(payee: int, state: MemberState, rules: Rulebook, on: date) -> date:
    dependants = walk_to(state, rules, on).position.dependants
    former = dependants.get(payee) or dependants[SELF]
    return reference_day(former.birth_date, former.sex or "m") + ONE_DAY
