"""Recognises the bookings that an earlier message has brought.

Each known booking stands for at most one of a message, so two equal payments stay two.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from msgspec.structs import replace

from vorsorge.books.bank.notices import Booking, Item


@dataclass(eq=False)
class Known:
    id: int
    booking: Booking
    references: frozenset[str]
    """A statement and a notification may give it different ones."""
    stated: bool
    notified: bool


class Pair(NamedTuple):
    """Both sides are the same money. Without `known`, it is new."""

    new: Sequence[Booking]
    known: Sequence[Known] = ()
    guessed: bool = False
    """By day and amount alone."""
    partial: bool = False
    """The new one is only some of the known total, as on one page of a notification."""


def pairs(new: Sequence[Booking], known: Iterable[Known], *, stated: bool) -> Iterator[Pair]:
    """`stated` says that the new bookings are a statement's."""
    days: defaultdict[date, _Day] = defaultdict(lambda: _Day(stated))
    for each in known:
        days[each.booking.booked_on].free[each] = None
    for booking in new:
        days[booking.booked_on].new.append(booking)
    for _, day in sorted(days.items()):
        yield from day.by_reference()
        yield from day.by_transactions()
        yield from day.by_likeness()
        yield from day.by_sum()
        yield from (Pair([each]) for each in day.new)


class _Day:
    """Each step takes what it can pair, and leaves the rest to a weaker one."""

    def __init__(self, stated: bool) -> None:
        self.stated = stated
        self.new: list[Booking] = []
        self.free: dict[Known, None] = {}

    def by_reference(self) -> Iterator[Pair]:
        named: defaultdict[str, list[Known]] = defaultdict(list)
        for each in self.free:
            for reference in each.references:
                named[reference].append(each)
        for booking in self._each():
            same = [each for each in named[booking.bank_reference] if each in self.free]
            yield from self._among(booking, same)

    def _among(self, booking: Booking, same: list[Known]) -> Iterator[Pair]:
        """Those with its reference. A notification may bring a total's details page by page."""
        equal = [e for e in same if _may_be(booking, e.booking, "reference", "bank_reference")]
        totals = [
            e for e in same if e.stated and not self.stated and _holds(e.booking, booking.amount)
        ]
        # The two kinds of message may give a transaction different ids.
        renamed = [
            each
            for each in same
            if (each.notified if self.stated else each.stated)
            and _may_be(booking, each.booking, "reference")
        ]
        notified = [each for each in same if self.stated and self._lacks(each)]
        if totals and not equal:
            totals[0].booking = _less(totals[0].booking, booking.amount)
            yield Pair([booking], totals[:1], partial=True)
        elif equal or renamed:
            yield self._pair([booking], (equal or renamed)[:1])
        elif len(same) > 1 and _total(same) == booking.amount:
            yield self._pair([booking], same)
        elif _holds(booking, part := _total(notified)):
            yield self._pair([_less(booking, booking.amount - part)], notified)
            yield Pair([_less(booking, part)])
        else:
            self.new.append(booking)

    def by_transactions(self) -> Iterator[Pair]:
        """One message may group the transactions otherwise than the other."""
        holders: defaultdict[tuple[str, int, str], list[Known]] = defaultdict(list)
        for each in self.free:
            for item in each.booking.items:
                if item.bank_reference:
                    holders[_identity(item)].append(each)
        taken: set[Known] = set()
        for booking in self._each():
            found, old, rest = list[Known](), list[Item](), list[Item]()
            for item in booking.items:
                if holding := holders[_identity(item)]:
                    found.append(holding.pop())
                    old.append(item)
                else:
                    rest.append(item)
            if found:
                taken.update(found)
                yield Pair([replace(booking, items=tuple(old))], list(dict.fromkeys(found)))
            if rest:
                self.new.append(replace(booking, items=tuple(rest)))
        self.free = {each: None for each in self.free if each not in taken}

    def by_likeness(self) -> Iterator[Pair]:
        """A statement has all of its day, so it has whatever was notified for that day."""
        by_amount: defaultdict[int, list[Known]] = defaultdict(list)
        for each in self.free:
            by_amount[each.booking.amount].append(each)
        for booking in self._each():
            equal = (each for each in by_amount[booking.amount] if each in self.free)
            alike = [each for each in equal if self._is_alike(booking, each)]
            if alike:
                alike.sort(
                    key=lambda e: (not self._lacks(e), e.booking.itemised != booking.itemised)
                )
                yield self._pair([booking], alike[:1], guessed=True)
            else:
                self.new.append(booking)

    def by_sum(self) -> Iterator[Pair]:
        """The statement has one total for all that was notified one by one."""
        for credit in (True, False):
            new = [each for each in self.new if (each.amount > 0) == credit]
            known = [e for e in self.free if self._lacks(e) and (e.booking.amount > 0) == credit]
            if self.stated:
                totals = (e for e in new if not e.itemised and e.amount == _total(known))
                new = [total] if (total := next(totals, None)) else []
            else:
                amount = sum(each.amount for each in new)
                known = [e for e in known if not e.booking.itemised and _total([e]) == amount][:1]
            if new and known:
                for each in new:
                    self.new.remove(each)
                yield self._pair(new, known, guessed=True)

    def _is_alike(self, booking: Booking, known: Known) -> bool:
        other = known.booking
        if not _may_be(booking, other, "reference", "bank_reference", "end_to_end_id"):
            return False
        named = bool(booking.bank_reference and known.references)
        if self._lacks(known):
            return not (named and booking.itemised and other.itemised)
        # Statements may overlap, and a notification may come again. Should it be a second payment
        # after all, the statement brings it.
        return not (named if self.stated else booking.bank_reference)

    def _lacks(self, known: Known) -> bool:
        """Whether no message of the new one's kind has had it."""
        return not (known.stated if self.stated else known.notified)

    def _each(self) -> list[Booking]:
        taken, self.new = self.new, []
        return taken

    def _pair(self, new: list[Booking], known: list[Known], *, guessed: bool = False) -> Pair:
        for each in known:
            del self.free[each]
        return Pair(new, known, guessed)


def _may_be(one: Booking, other: Booking, *names: str) -> bool:
    """The amount is the same, and so are these references where both state them."""
    if one.amount != other.amount:
        return False
    if not (one.itemised and other.itemised):
        return True
    for name in names:
        ours, theirs = (
            Counter(
                (item.amount, getattr(item, name)) for item in side.items if getattr(item, name)
            )
            for side in (one, other)
        )
        if ours and theirs and not ours & theirs:
            return False
    return True


def _holds(total: Booking, amount: int) -> bool:
    return not total.itemised and 0 < amount / total.amount < 1


def _less(total: Booking, amount: int) -> Booking:
    return replace(total, items=(Item(amount=total.amount - amount),))


def _identity(item: Item) -> tuple[str, int, str]:
    return item.bank_reference, item.amount, item.reference


def _total(known: Iterable[Known]) -> int:
    return sum(each.booking.amount for each in known)
