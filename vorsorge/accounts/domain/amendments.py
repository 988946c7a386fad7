"""Reversals and corrections: the transactions that change a history instead of adding to it."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Final

from vorsorge.accounts.domain.events import (
    BirthDateCorrected,
    Correction,
    Dated,
    Event,
    Fact,
    FlagCleared,
    Reversed,
    SexCorrected,
)
from vorsorge.accounts.domain.state import History, reversed_versions, unrolled
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

_EVENT_NUMBER: Final = re.compile(r"#([0-9]{1,9})")


def remark(history: History, transaction: Transaction) -> Event:
    """A correction, or the acceptance of a flag."""
    if transaction.event is not None:
        flag = unrolled(history).flags.get(transaction.event)
        if flag is None or flag.accepted:
            cause = say("event #{event} has no open flag", event=transaction.event)
            raise Refusal(cause, field="event")
        return FlagCleared(transaction.event, accepted=True)
    if transaction.type == "sex":
        assert transaction.sex is not None
        return SexCorrected(transaction.sex)
    assert transaction.birth_date is not None
    return BirthDateCorrected(transaction.birth_date)


def check_corrections(history: History) -> None:
    """Two corrections of one value on one day would leave it to the order of booking."""
    dead = reversed_versions(history)
    seen: dict[tuple[type, date], Event] = {}
    for dated in history:
        if not isinstance(dated.event, Correction) or dated.version in dead:
            continue
        if seen.setdefault((type(dated.event), dated.on), dated.event) != dated.event:
            cause = say(
                "a different correction is already booked for {day}; "
                "reverse that one first, or give this one a later date",
                day=dated.on,
            )
            raise Refusal(cause, field="date")


def target(name: str, references: Mapping[str, tuple[int, ...]]) -> tuple[int, ...] | None:
    """The events that a reference, or an event number such as #3, stands for."""
    if name in references:
        return references[name]
    number = _EVENT_NUMBER.fullmatch(name)
    if number is None:
        return None
    # The events of one row of a members file stand and fall together.
    first = int(number[1])
    return next((each for each in references.values() if each[:1] == (first,)), (first,))


def reversal(history: History, name: str, versions: tuple[int, ...]) -> Reversed:
    dead = reversed_versions(history)
    if not versions:
        cause = say("{name} never took effect, so there is nothing to reverse", name=name)
        raise Refusal(cause, field="reverses")
    for version in versions:
        if not 1 <= version <= len(history):
            raise Refusal(say("the member has no event {name}", name=name), field="reverses")
        if not isinstance(history[version - 1].event, Fact | Correction | Reversed):
            cause = say(
                "{name} is not a fact; postings follow when the fact behind them is reversed",
                name=name,
            )
            raise Refusal(cause, field="reverses")
    if dead.issuperset(versions):
        raise Refusal(say("{name} is already reversed", name=name), field="reverses")
    return Reversed(tuple(version for version in versions if version not in dead))


def first_year_touched(history: History, dated: Dated[Event]) -> int:
    """The first year whose figures may change when this event is added or taken back."""
    if isinstance(dated.event, Reversed):
        targets = (history[version - 1] for version in dated.event.versions)
        return min(first_year_touched(history, each) for each in targets)
    if isinstance(dated.event, Correction):
        return min(each.on.year for each in history if isinstance(each.event, Fact))
    return dated.on.year if isinstance(dated.event, Fact) else date.max.year
