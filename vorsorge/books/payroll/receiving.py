"""Stores a file's proposals, once. Nothing is booked here."""

from collections.abc import Iterator
from datetime import date
from hashlib import sha256
from typing import NamedTuple

import msgspec
from django.db import IntegrityError, transaction
from django.utils import timezone

from vorsorge.accounts.models import Placement
from vorsorge.accounts.reading import states_on
from vorsorge.accounts.store import bulk
from vorsorge.books.payroll.drafts import Known
from vorsorge.books.payroll.employment import employed
from vorsorge.books.payroll.examining import Examiner
from vorsorge.books.payroll.models import Declaration, Proposal
from vorsorge.books.payroll.reports import (
    Delivery,
    Employed,
    Line,
    Occasion,
    Particulars,
    SalaryNotice,
)
from vorsorge.members.models import Person
from vorsorge.rules.calendar import ONE_DAY, year_start
from vorsorge.rules.documents import as_stored
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, say, speaking

Nature, State = Declaration.Nature, Proposal.State


class Received(NamedTuple):
    declaration: Declaration
    repeated: bool


def receive(delivery: Delivery, employer: int | None, file_name: str, actor: str) -> Received:
    """The same content again gives the declaration that it gave the first time."""
    nature = Nature.TEST if delivery.test else Nature.REAL
    nature = Nature.DUPLICATE if delivery.duplicate else nature
    request = _digest(employer or delivery.sender, delivery.request_id)
    declaration = Declaration(
        employer_id=employer,
        format=delivery.format,
        nature=nature,
        file_name=file_name[-200:],
        sender=delivery.sender[:200],
        digest=_digest(
            employer, nature, delivery.request_id, delivery.all_staff_on, delivery.lines
        ),
        request=request if delivery.request_id and nature is Nature.REAL else "",
        aliases=delivery.aliases,
        remarks=list(delivery.remarks),
        received_at=timezone.now(),
        actor=actor,
    )
    with transaction.atomic():
        try:
            with transaction.atomic():
                declaration.save()
        except IntegrityError:
            if earlier := Declaration.objects.filter(digest=declaration.digest).first():
                return Received(earlier, repeated=True)
            cause = say(
                "a file with the id {name!r} has come before, with other content; "
                "a correction needs an id of its own",
                name=delivery.request_id,
            )
            raise Refusal(cause) from None
        if nature is Nature.REAL and delivery.replaces:
            _replace(declaration, delivery.replaces)
        if nature is not Nature.DUPLICATE:
            _propose(declaration, delivery)
    return Received(declaration, repeated=False)


def _digest(*content: object) -> str:
    return sha256(msgspec.json.encode(content, order="sorted")).hexdigest()


def _replace(declaration: Declaration, aliases: tuple[str, ...]) -> None:
    earlier = Declaration.objects.filter(
        employer=declaration.employer_id, nature=Nature.REAL, pk__lt=declaration.pk
    )
    named = [key for key, own in earlier.values_list("pk", "aliases") if {*own} & {*aliases}]
    with speaking(ENGLISH):
        if not named:
            declaration.remarks.append(say("it replaces a declaration that the fund does not know"))
        else:
            old = declaration.replaces = earlier.select_for_update().get(pk=max(named))
            old.proposals.filter(state=State.OPEN).update(
                state=State.REPLACED, decided_at=timezone.now(), decided_by=declaration.actor
            )
            if old.proposals.filter(state=State.ACCEPTED, declared=True).exists():
                declaration.remarks.append(
                    say("what was accepted from the replaced declaration stays until corrected")
                )
    declaration.save()


def _propose(declaration: Declaration, delivery: Delivery) -> None:
    examiner = Examiner(declaration.employer_id)
    state = State.OPEN if declaration.nature == Nature.REAL else State.VOID

    def store(lines: list[Line], *, declared: bool) -> set[int | None]:
        proposals = [
            Proposal(
                declaration=declaration,
                declared=declared,
                particulars=as_stored(line.who),
                reported=as_stored(line.report),
                state=state,
            )
            for line in lines
        ]
        for proposal, found in zip(proposals, examiner.examine(proposals), strict=True):
            proposal.examined, proposal.verdict = as_stored(found), found.verdict
        return {each.person_id for each in Proposal.objects.bulk_create(proposals)}

    listed: set[int | None] = set()
    for lines in bulk.chunked(delivery.lines):
        listed |= store(lines, declared=True)
    if delivery.all_staff_on and declaration.employer_id:
        for lines in bulk.chunked(_missing(declaration.employer_id, delivery.all_staff_on, listed)):
            store(lines, declared=False)


def _missing(employer: int, day: date, listed: set[int | None]) -> Iterator[Line]:
    """Who has entered by that day, and has no leaving in the ledger."""
    placed = Placement.objects.filter(first__lte=day, employer=employer, last=None)
    unlisted = sorted({key for key in placed.values_list("stream", flat=True) if key not in listed})
    for ids in bulk.chunked(unlisted):
        states = states_on(ids, year_start(day.year), None)
        for person in Person.objects.filter(pk__in=ids).order_by("search_key"):
            if own := employed(Known(states[person.pk]).latest, employer).values():
                last = max(day - ONE_DAY, *(each.since for each in own))
                who = Particulars(person.ahv_number, person.last_name, person.first_name)
                yield Line(who, Employed((SalaryNotice(Occasion.MISSING, last),)))
