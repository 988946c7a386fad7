"""Books one transaction, and shows the figures before and after. It checks no role."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from vorsorge.accounts import reading
from vorsorge.accounts.booking import Booking
from vorsorge.accounts.domain.catalogue import TYPES
from vorsorge.accounts.domain.events import Rank
from vorsorge.accounts.domain.figures import Figures
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.models import Head
from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store import streams
from vorsorge.accounts.store.writer import writing
from vorsorge.exchange import rows
from vorsorge.exchange.documents import Names
from vorsorge.members import employers
from vorsorge.members.models import Person
from vorsorge.office.outflows import Outflow, Watch
from vorsorge.office.stating import refuse
from vorsorge.rules.calendar import ONE_DAY, year_end


@dataclass(frozen=True)
class Preview:
    transaction: Transaction
    before: Figures
    after: Figures
    """Both are today's, so that a late fact shows with its interest, or of its first day."""
    names: Names
    warnings: list[str]
    repeated: bool
    """Its reference was booked before, and nothing changes."""
    outflows: list[Outflow]

    @property
    def needs_approval(self) -> bool:
        return bool(self.outflows)


def book(
    person: Person,
    values: Mapping[str, Any],
    actor: str,
    *,
    dry_run: bool = False,
    create_employers: bool = False,
) -> Preview:
    """`values` are those of a row of the transactions file, with its `type`."""
    with writing(actor, dry_run=dry_run) as writer:
        head = Head.objects.filter(stream=person.pk)
        streams.heads(head, lock=True)  # so that nothing else comes between before and after
        booking, directory = Booking(writer), employers.Directory(create=create_employers)
        rules, watch = booking.fund.rules, Watch(head, actor)
        transaction, refusals = rows.transaction(values, person.pk, rules, directory)
        refuse(refusals)
        assert transaction is not None

        on = min(max(first_day_in_effect(transaction), writer.today), year_end(max(rules.laws)))
        _, before = reading.member(person, on)
        result = booking.book([Request(0, person.pk, transaction)])
        refuse([refusal for _, refusal in result.refusals])
        _, after = reading.member(person, on)
        names = Names(employers.names()).with_relatives_of(person)
        warnings = [warning for _, warning in result.warnings]
        return Preview(
            transaction, before, after, names, warnings, bool(result.repeated), watch.outflows()
        )


def first_day_in_effect(transaction: Transaction) -> date:
    """On the day of a leaving, the figures are still those before it."""
    leaves = Rank.EXIT <= TYPES[transaction.type].rank <= Rank.DEATH
    return transaction.date + ONE_DAY if leaves else transaction.date
