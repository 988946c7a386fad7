"""Books what a bank's file reports: all of it or nothing, and nothing twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from hashlib import sha256
from typing import Final

import msgspec
from msgspec.structs import asdict

from vorsorge.accounts.store import bulk
from vorsorge.accounts.store.writer import Writer
from vorsorge.books import setup
from vorsorge.books.bank import matching, movements, opening, pairing
from vorsorge.books.bank.models import Line, Message, Movement, Remittance
from vorsorge.books.bank.notices import Booking, Item, Nature, Notice
from vorsorge.books.bank.pairing import Known, Pair
from vorsorge.books.billing import locking
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import retell, say
from vorsorge.rules.money import Money, swiss

_WORDS: Final = ("party", "iban", "text")
_IDS: Final = ("bank_reference", "reference", "end_to_end_id", "batch_id", "message_id")
_AHEAD: Final = timedelta(days=5)  # a bank books a long weekend on the next working day


@dataclass
class Imported:
    """It counts transactions. The sums are those of the new ones."""

    booked: int = 0
    repeated: int = 0
    unassigned: int = 0
    credits: Money = 0
    debits: Money = 0
    warnings: list[str] = field(default_factory=list)


def record(notices: Sequence[Notice], actor: str, *, dry_run: bool = False) -> Imported:
    with locking.receivables(actor, dry_run=dry_run) as writer:
        result, gaps = Imported(), set(movements.gaps())
        for notice in _own(notices, result):
            _Import(writer, notice, result).run()
        opening.adjust()
        result.warnings += [each for each in movements.gaps() if each not in gaps]
        return result


def _own(notices: Sequence[Notice], result: Imported) -> list[Notice]:
    bank, own, others = setup.require().bank, [], []
    for notice in notices:
        if notice.iban not in (bank.iban, bank.qr_iban):
            others.append(say("the account {name} is not the fund's", name=notice.iban))
        elif notice.currency != "CHF":
            others.append(say("the account is kept in {name}, not in CHF", name=notice.currency))
        else:
            own.append(notice)
    if not own:
        raise Refusal("\n".join(dict.fromkeys(others)))
    result.warnings += [say("left out: {cause}", cause=each) for each in dict.fromkeys(others)]
    return own


class _Import:
    def __init__(self, writer: Writer, notice: Notice, result: Imported) -> None:
        self.writer, self.notice, self.result = writer, notice, result
        self.stated = notice.closing is not None

    def run(self) -> None:
        notice, bookings = self.notice, self._within_the_books()
        digest = sha256(msgspec.json.encode(notice)).hexdigest()
        if Message.objects.filter(digest=digest).exists():
            self.result.repeated += sum(len(each.items) for each in bookings)
            return
        self.message = Message.objects.create(
            digest=digest,
            identifier=notice.id,
            sequence=notice.sequence,
            opened_on=notice.opening.on if notice.opening else None,
            opening=notice.opening.amount if notice.opening else None,
            closed_on=notice.closing.on if notice.closing else None,
            closing=notice.closing.amount if notice.closing else None,
            recorded_at=self.writer.now,
            actor=self.writer.actor,
        )
        found = list(pairing.pairs(bookings, _known(bookings), stated=self.stated))
        # A reversal may stand before what it takes back.
        for pair in sorted(found, key=lambda pair: pair.new[0].items[0].nature is Nature.REVERSAL):
            if pair.known:
                self._repeat(pair)
            else:
                self._add(pair.new[0])

    def _within_the_books(self) -> list[Booking]:
        starts_on, notice, warnings = setup.require().starts_on, self.notice, self.result.warnings
        for booking in notice.bookings:
            if booking.booked_on > self.writer.today + _AHEAD:
                raise Refusal(
                    say("an entry is booked on {day}, in the future", day=booking.booked_on)
                )
        kept = [each for each in notice.bookings if each.booked_on >= starts_on]
        if early := len(notice.bookings) - len(kept):
            cause = say(
                "entries before the books start on {day}: {count}", day=starts_on, count=early
            )
            warnings.append(say("left out: {cause}", cause=cause))
        if notice.pending:
            cause = say("entries that the bank has not booked: {count}", count=notice.pending)
            warnings.append(say("left out: {cause}", cause=cause))
        return kept

    def _add(self, booking: Booking) -> None:
        line = Line.objects.create(
            booked_on=booking.booked_on,
            value_on=booking.value_on,
            itemised=booking.itemised,
            **self._seen(booking),
        )
        for item in booking.items:
            self.result.credits += max(item.amount, 0)
            self.result.debits += max(-item.amount, 0)
            self._move(line, item)

    def _repeat(self, pair: Pair) -> None:
        first, lines = pair.new[0], Line.objects.filter(pk__in=[each.id for each in pair.known])
        items = [item for each in pair.new for item in each.items]
        about = {"amount": swiss(sum(item.amount for item in items)), "day": first.booked_on}
        if pair.guessed:
            self.result.warnings.append(
                say(
                    "{amount} on {day} was recognised by day and amount, and is booked once",
                    **about,
                )
            )
        if not pair.partial:
            lines.filter(**{self._kind: None}).update(**self._seen(first))
        brings_details = first.itemised or len(items) > 1
        if brings_details and [each.booking.itemised for each in pair.known] == [False]:
            total = movements.every().get(line=pair.known[0].id)
            if total.rest == total.amount:
                self._itemise(total, first, items)
                return
            if total.amount > 0:
                self.result.warnings.append(
                    say(
                        "{amount} on {day} is assigned as a total, so its details are left out",
                        **about,
                    )
                )
        self.result.repeated += len(items)

    def _itemise(self, total: Movement, booking: Booking, items: Sequence[Item]) -> None:
        """The transactions take the total's place. What they leave of it stays a total."""
        line = total.line
        Movement.objects.filter(pk=total.pk).update(replaced=True)
        matching.to_suspense(total, -total.amount)
        if rest := total.amount - sum(each.amount for each in items):
            self._move(line, Item(amount=rest))
            stated = {"statement_id": line.statement_id, "stated_as": line.stated_as}
            line = Line(
                booked_on=line.booked_on, value_on=line.value_on, **stated, **self._seen(booking)
            )
        line.itemised = True
        line.save()
        for item in items:
            self._move(line, item)

    def _move(self, line: Line, item: Item) -> None:
        values = asdict(item)
        words = {name: values.pop(name) for name in _WORDS}
        movement = Movement.objects.create(line=line, **values)
        obstacle = matching.book(self.writer, movement, item.text)
        Remittance.objects.create(movement=movement, obstacle=obstacle, **words)
        self.result.booked += 1
        if obstacle:
            self.result.unassigned += 1
            about = {"amount": swiss(item.amount), "day": line.booked_on, "cause": retell(obstacle)}
            self.result.warnings.append(say("{amount} on {day} needs assigning: {cause}", **about))

    @property
    def _kind(self) -> str:
        return "statement" if self.stated else "notification"

    def _seen(self, booking: Booking) -> dict[str, object]:
        known_as = "stated_as" if self.stated else "notified_as"
        return {self._kind: self.message, known_as: booking.bank_reference}


def _known(bookings: Sequence[Booking]) -> Iterator[Known]:
    items: defaultdict[Line, list[Item]] = defaultdict(list)
    for days in bulk.chunked({each.booked_on for each in bookings}):
        rows = Movement.objects.filter(replaced=False, line__booked_on__in=days)
        for each in rows.select_related("line").order_by("pk"):
            ids = {name: getattr(each, name) for name in _IDS}
            items[each.line].append(Item(amount=each.amount, **ids))
    for line, own in items.items():
        booking = Booking(
            bank_reference="",
            booked_on=line.booked_on,
            value_on=line.value_on,
            items=tuple(own),
            itemised=line.itemised,
        )
        references = frozenset({line.stated_as, line.notified_as} - {""})
        yield Known(
            line.pk, booking, references, bool(line.statement_id), bool(line.notification_id)
        )
