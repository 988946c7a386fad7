"""Issuing statements, for one person or for many with the same few queries."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

import msgspec
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from vorsorge.accounts import fund
from vorsorge.accounts.domain.figures import Status
from vorsorge.accounts.models import FUND_STREAM
from vorsorge.accounts.store import bulk, streams
from vorsorge.accounts.store.writer import writing
from vorsorge.books import profile
from vorsorge.books.payments import paid
from vorsorge.members import employers
from vorsorge.members.models import Person
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import LANGUAGES
from vorsorge.statements import addressees, archive, contents
from vorsorge.statements.data import Content, Kind, Statement
from vorsorge.statements.models import Document


@dataclass(frozen=True)
class Order:
    kind: Kind
    on: date
    language: str | None = None
    """By default each person's own."""
    refresh: bool = False
    """Whether a new address or profile is reason enough for a new edition."""


@dataclass
class Issued:
    new: list[Document] = field(default_factory=list)
    unchanged: list[Document] = field(default_factory=list)
    failures: dict[int, str] = field(default_factory=dict)


def last_exit(person: Person) -> date:
    if days := contents.exit_days(streams.history(streams.events([person.pk])[person.pk])):
        return days[-1]
    raise Refusal(_("No exit is booked for this person."))


def check(order: Order) -> None:
    """Refuse what can be issued to nobody."""
    current, year = fund.current(), order.on.year
    current.rules.law(year)
    if order.language not in (None, *LANGUAGES):
        raise Refusal(f"the language is one of {', '.join(LANGUAGES)}", field="language")
    if order.kind is Kind.ANNUAL and year > current.closed_through:
        text = _(
            "The year %(year)s is not closed, so its interest is not final. Close it first, or "
            "ask for a statement on a date."
        )
        raise Refusal(text % {"year": year}, field="year")


def issue(person: Person, order: Order, actor: str) -> Document:
    result = issue_all(Q(pk=person.pk), order, actor, asked=True)
    if result.failures:
        raise Refusal(result.failures[person.pk])
    if documents := result.new + result.unchanged:
        return documents[0]
    raise _nothing_to_say(order)


def preview(person: Person, on: date) -> Statement:
    """What a statement on demand would say. Nothing is archived."""
    batch = _Batch([person], order := Order(Kind.ON_DEMAND, on))
    statement = batch.statement(person, order)
    if statement is None or not _is_owed(statement.content, asked=True):
        raise _nothing_to_say(order)
    return statement


def issue_all(
    among: Q, order: Order, actor: str, *, asked: bool = False, dry_run: bool = False
) -> Issued:
    """To those who are owed one. Someone who has `asked` also gets one that shows nothing left."""
    check(order)
    result = Issued()
    with writing(actor) as writer:  # the rules stand still, and each person has one issuer
        people = list(Person.objects.filter(among).order_by("pk").select_for_update(no_key=True))
        batch, editions = _Batch(people, order), _last_editions(people, order)
        for person in people:
            earlier, language = editions[person.pk], order.language or batch.languages[person.pk]
            try:
                statement = batch.statement(person, order)
            except Refusal as refusal:
                result.failures[person.pk] = str(refusal)
                continue
            if statement is None or not _is_owed(statement.content, asked, bool(earlier)):
                continue
            document = _edition(statement, earlier, language, refresh=order.refresh)
            if document.pk:
                result.unchanged.append(document)
                continue
            document.person, document.versions = person, batch.versions(person)
            document.issued_at, document.actor = writer.now, actor
            result.new.append(document)
        if not dry_run:
            archive.add(result.new)
    return result


def latest(order: Order) -> Iterator[Document]:
    """Everyone's last edition, in the language in which the order would issue it."""
    holders = Person.objects.filter(documents__kind=order.kind, documents__on=order.on).distinct()
    stated = profile.stated()
    for people in bulk.chunked(holders.order_by("pk").iterator()):
        languages, editions = addressees.of(people, stated)[1], _last_editions(people, order)
        for person in people:
            language = order.language or languages[person.pk]
            yield from (each for each in editions[person.pk] if each.language == language)


class _Batch:
    """All that some people's statements are made from."""

    def __init__(self, people: Sequence[Person], order: Order) -> None:
        self.fund, self.employers = fund.current(), employers.names()
        self.profile, self.today = profile.stated(), timezone.localdate()
        self.addressees, self.languages = addressees.of(people, self.profile)
        self.providers: defaultdict[int, list[int]] = defaultdict(list)
        links = Person.objects.filter(relatives__in=people).order_by("pk")
        for provider, relative in links.values_list("pk", "relatives"):
            self.providers[relative].append(provider)
        others = (each for ids in self.providers.values() for each in ids)
        self.events = streams.events({*self.addressees, *others})
        payees = self.addressees.keys() if order.kind is Kind.PENSIONS else ()
        self.pensions = paid.pensions(payees, order.on.year, self.today)

    def statement(self, person: Person, order: Order) -> Statement | None:
        own, *others = (streams.history(self.events[each]) for each in self._streams(person))
        source = contents.Source(
            person.pk,
            own,
            list(filter(None, others)),
            self.fund.rules,
            self.employers,
            self.today,
            self.pensions.get(person.pk),
        )
        content = contents.content(source, order.kind, order.on)
        return Statement(content, self.addressees[person.pk], self.profile) if content else None

    def versions(self, person: Person) -> dict[str, int]:
        read = {str(each): len(self.events[each]) for each in self._streams(person)}
        return {str(FUND_STREAM): self.fund.version, **read}

    def _streams(self, person: Person) -> list[int]:
        return [person.pk, *self.providers[person.pk]]


def _is_owed(content: Content, asked: bool, corrects: bool = False) -> bool:
    """What was once issued is corrected even if nothing is left of it."""
    if content.status is Status.DECEASED:
        return False
    if content.kind is Kind.BUY_IN:
        return bool(content.payments) or corrects
    if content.kind is Kind.PENSIONS:
        return bool(content.pensions_paid) or corrects
    held = content.roll and content.roll.closing
    waiting = content.due or content.claim or content.disability_pct
    return bool(asked or corrects or content.parts or held or content.pension or waiting)


def _nothing_to_say(order: Order) -> Refusal:
    texts = {
        Kind.EXIT: _("No exit is booked for this person on %(day)s."),
        Kind.BUY_IN: _("The fund has received no buy-in from this person in %(year)s."),
        Kind.PENSIONS: _("The fund's books show no pension paid to this person in %(year)s."),
    }
    text = texts.get(order.kind) or _(
        "On %(day)s this person was not, or no longer, a member or a beneficiary."
    )
    return Refusal(text % {"day": f"{order.on:%d.%m.%Y}", "year": order.on.year})


def _last_editions(people: Sequence[Person], order: Order) -> Mapping[int, list[Document]]:
    """By person, in every language in which it was issued."""
    found: defaultdict[int, list[Document]] = defaultdict(list)
    same = archive.documents().filter(Q(superseded=False), kind=order.kind, on=order.on)
    for document in same.filter(person__in=people).order_by("pk"):
        found[document.person_id].append(document)
    return found


def _edition(
    statement: Statement, earlier: Sequence[Document], language: str, *, refresh: bool
) -> Document:
    """The archived document, its translation, or the next edition."""
    kind, on = statement.content.kind, statement.content.on
    document = Document(kind=kind.value, on=on, edition=1, language=language)
    document.data, document.superseded = msgspec.to_builtins(statement), False
    if not earlier:
        return document
    last = earlier[0]
    if last.statement == statement if refresh else _gist(last.statement) == _gist(statement):
        document.edition, document.replaces, document.data = last.edition, last.replaces, last.data
        return next((each for each in earlier if each.language == language), document)
    document.edition, document.replaces = last.edition + 1, timezone.localdate(last.issued_at)
    return document


def _gist(statement: Statement) -> tuple[object, ...]:
    """A move or a new board member is no correction. Filling in what was missing is one."""
    to = statement.addressee
    complete = bool(to.address), bool(statement.profile)
    return statement.content, to.ahv_number, to.last_name, to.first_name, complete
