"""Which notices withdrawals for a home and their repayments call for: due minus issued."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from datetime import date, timedelta
from typing import Final, NamedTuple

from vorsorge.accounts.domain.cases.home import ForHome, HomeRepaid, HomeWithdrawn
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.events import Dated, Event
from vorsorge.accounts.domain.state import reversed_versions, unrolled
from vorsorge.accounts.store import streams
from vorsorge.books import setup
from vorsorge.books.journal.vouchers import Voucher
from vorsorge.books.reports.models import Notice
from vorsorge.rules.money import Money

TIME_TO_REPORT: Final = timedelta(days=30)  # Art. 13 WEFV

Recipient, Occasion, Status = Notice.Recipient, Notice.Occasion, Notice.Status


class Matter(NamedTuple):
    person: int
    recipient: str
    occasion: str
    day: date

    @classmethod
    def of(cls, notice: Notice) -> "Matter":
        return cls(notice.person, notice.recipient, notice.occasion, notice.day)

    @property
    def due_on(self) -> date | None:
        if self.recipient == Recipient.TAX:
            return self.day + TIME_TO_REPORT
        # The restriction is entered with the payment (Art. 30e para 2 BVG); its end has no term.
        return None if self.occasion == Occasion.REPAYMENT else self.day


def follow(journalised: Iterable[Voucher]) -> None:
    """In the transaction that has journalised them, which holds the members' locks."""
    kinds = (Kind.HOME_WITHDRAWAL, Kind.HOME_REPAYMENT)
    if people := {each.person for each in journalised if each.person and each.kind in kinds}:
        _update(people)


def stands(notice: Notice) -> bool:
    """Whether the ledger still calls for it, with the events that are not yet journalised."""
    history = streams.history(streams.events([notice.person])[notice.person])
    due = _called_for(notice.person, history, setup.require().starts_on)
    return due[Matter.of(notice)] == notice.amount


def _update(people: Collection[int]) -> None:
    starts_on, due = setup.require().starts_on, Counter[Matter]()
    for stream, rows in streams.events(people).items():
        due.update(_called_for(stream, streams.history(rows), starts_on))
    known = Notice.objects.filter(person__in=people).select_for_update().order_by("pk")
    latest = {Matter.of(each): each for each in known}
    new, outdated = [], []
    for matter in sorted(due.keys() | latest.keys()):
        last, amount = latest.get(matter), due[matter]
        if last and (last.amount == amount or last.status == Status.NOT_NEEDED):
            continue
        told = last.amount if last else None
        if last and last.status == Status.OPEN:
            outdated.append(last.pk)
            told = last.corrects
        if amount != (told or 0):
            notice = Notice(**matter._asdict(), amount=amount, corrects=told or None)
            notice.due_on = matter.due_on
            notice.office, notice.estate = (last.office, last.estate) if last else ("", "")
            new.append(notice)
    Notice.objects.filter(pk__in=outdated).delete()
    Notice.objects.bulk_create(new)


def _called_for(stream: int, history: Sequence[Dated[Event]], starts_on: date) -> Counter[Matter]:
    found, dead = Counter[Matter](), reversed_versions(history)
    for dated in history:
        fact, day = dated.event, dated.on
        if dated.version in dead or day < starts_on or not isinstance(fact, ForHome | HomeRepaid):
            continue
        if isinstance(fact, HomeRepaid):
            occasion, registered = Occasion.REPAYMENT, not _outstanding(history, day)
        elif isinstance(fact, HomeWithdrawn):
            # Shares in a cooperative are deposited instead (Art. 30e para 4 BVG).
            occasion, registered = Occasion.WITHDRAWAL, not fact.cooperative
        else:
            occasion, registered = Occasion.PLEDGE_REALISED, True
        for recipient in Recipient if registered else [Recipient.TAX]:
            found[Matter(stream, recipient.value, occasion.value, day)] += fact.amount
    return found


def _outstanding(history: Sequence[Dated[Event]], day: date) -> Money:
    """With what was withdrawn from a former fund."""
    state = unrolled(history)
    position = state.opening.copy()
    for dated in state.facts:
        if dated.on <= day:
            dated.event.evolve(position, dated.on, dated.version)
    return position.records.withdrawn()[0]
