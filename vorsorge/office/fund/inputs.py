"""What valuations and statements rest on besides the ledger. The latest record of each holds."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any, Final

from django.core.files import File
from msgspec import Struct

from vorsorge.books import profile as stated_profile
from vorsorge.exchange import rule_files
from vorsorge.members import employers
from vorsorge.office import access, access_log, shelf
from vorsorge.office.access import User
from vorsorge.office.fund import questions
from vorsorge.office.fund.plans import Setting, settings_of
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated
from vorsorge.rules import documents
from vorsorge.rules.language import retell
from vorsorge.rules.money import Money
from vorsorge.valuation import assumptions as statutory
from vorsorge.valuation import inputs
from vorsorge.valuation.ias19 import assumptions as ias19
from vorsorge.valuation.ias19.setup import KIND as IAS19
from vorsorge.valuation.models import Input
from vorsorge.valuation.setup import KIND as STATUTORY

_TEMPLATES: Final = {STATUTORY: statutory.template, IAS19: ias19.template}


class Record(Struct):
    recorded_at: datetime
    recorded_by: str
    superseded: bool


class RecordedAssets(Record):
    year: int
    plan: str | None
    """None for the whole fund."""
    available: Money
    employer_reserve: Money
    waived_reserve: Money


class RecordedBasis(Record):
    name: str
    sample: bool
    base_year: int | None
    credit: str
    notes: list[str]


class RecordedAssumptions(Record):
    kind: str
    """`statutory` or `ias19`."""
    from_year: int | None
    employer_name: str | None
    settings: list[Setting]


def assets(user: User) -> list[RecordedAssets]:
    """The latest year first."""
    return [
        RecordedAssets(*record, each.year, each.name or None, **each.document)
        for each, record in _records(user, inputs.ASSETS)
    ]


def record_assets(user: User, stated: Stated) -> bool:
    """`stated` answers `questions.ASSETS`. False if the latest record says the same."""
    actor = access.require(user, Right.VALUE).actor
    values = questions.read(questions.ASSETS, stated)
    year, plan = values.pop("year"), values.pop("plan", "")
    return inputs.record_assets(year, inputs.Assets(**values), actor, plan)


def bases(user: User) -> list[RecordedBasis]:
    """The sample is listed once a valuation has used it."""
    keys = "name", "sample", "base_year"
    return [
        RecordedBasis(
            *record,
            **{key: each.document[key] for key in keys},
            credit=retell(each.document["credit"]),
            notes=[*map(retell, each.document["notes"])],
        )
        for each, record in _records(user, inputs.BASIS)
    ]


def assumptions(user: User) -> list[RecordedAssumptions]:
    names = {str(key): name for key, name in employers.names().items()}
    return [
        RecordedAssumptions(
            *record, kind, each.year or None, names.get(each.name), [*settings_of(each.document)]
        )
        for kind, stored_as in ((STATUTORY, inputs.ASSUMPTIONS), (IAS19, IAS19))
        for each, record in _records(user, stored_as)
    ]


def template(user: User, kind: str) -> str:
    """A TOML file of `statutory` or `ias19` assumptions to start from."""
    access.require(user, Right.READ_FUND)
    if kind not in _TEMPLATES:
        raise access.Missing
    return _TEMPLATES[kind]()


def profile(user: User) -> list[Setting]:
    """What statements say about the fund. Empty if nothing is recorded."""
    access.require(user, Right.READ_FUND)
    return list(settings_of(stated_profile.stated() or {}))


def record_profile(user: User, document: documents.Stated) -> bool:
    return stated_profile.record(document, access.require(user, Right.CHANGE_RULES).actor)


def read_document(user: User, file: "File[Any]") -> documents.Stated:
    access.require(user, Right.VALUE, Right.CHANGE_RULES)
    return rule_files.read(shelf.path_of(shelf.keep(file)))


def _records(user: User, kind: str) -> Iterator[tuple[Input, tuple[datetime, str, bool]]]:
    access.require(user, Right.READ_FUND)
    rows = list(Input.objects.filter(kind=kind).order_by("-year", "name", "-pk"))
    names, seen = access_log.user_names(user, (each.actor for each in rows)), set()
    for each in rows:
        yield each, (each.recorded_at, names[each.actor], (each.year, each.name) in seen)
        seen.add((each.year, each.name))
