"""The books' settings. A change of the fund's bank account waits for a second person."""

from collections.abc import Iterator
from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.accounts.store.writer import writing
from vorsorge.books import setup
from vorsorge.books.journal.balances import ChartAccount
from vorsorge.exchange import rule_files
from vorsorge.office import access, proposals, shelf
from vorsorge.office.access import User
from vorsorge.office.models import Approval, Profile
from vorsorge.office.proposals import Outdated
from vorsorge.office.roles import Right
from vorsorge.rules.documents import Stated


class BooksSettings(Struct):
    values: dict[str, str]
    """By their keys in the file. Empty for a fund without books."""
    chart: list[ChartAccount]


class SettingsRecorded(Struct):
    changed: bool
    approval_id: int | None = None
    """With it, nothing has changed yet."""


def get(user: User) -> BooksSettings:
    access.require(user, Right.READ_FUND)
    if (settings := setup.current()) is None:
        return BooksSettings({}, [])
    chart = [ChartAccount(role, *each) for role, each in settings.headings().items()]
    values = dict(_flat(settings.model_dump(exclude={"chart"})))
    return BooksSettings(values, sorted(chart, key=lambda each: each.number))


def record(user: User, file: "File[Any]") -> SettingsRecorded:
    profile = access.require(user, Right.CHANGE_RULES)
    document = rule_files.read(shelf.path_of(shelf.keep(file)))
    with writing(profile.actor, exclusive=True):
        before, after = setup.current(), setup.Settings.validated(document)
        if before and before.bank == after.bank:
            return SettingsRecorded(setup.record(document, profile.actor))
        setup.record(document, profile.actor, dry_run=True)
        old, new = (dict(_flat(each.model_dump() if each else {})) for each in (before, after))
        keys = [key for key in new | old if old.get(key) != new.get(key)]
        effect = {
            "changes": [(key, old.get(key), new.get(key)) for key in keys],
            "replaces": setup.stated(),
            "document": document,
        }
        content = {key: new.get(key, "") for key in keys}
        approval = proposals.propose(profile, Approval.Kind.FUND_ACCOUNT, content, effect)
    return SettingsRecorded(False, approval.pk)


def check_unchanged(approval: Approval) -> None:
    if setup.stated() != approval.effect["replaces"]:
        raise Outdated(
            _("The settings have changed since the proposal. It must be proposed again.")
        )


def carry_out(approval: Approval, profile: Profile) -> None:
    with writing(profile.actor, exclusive=True):
        check_unchanged(approval)
        setup.record(approval.effect["document"], profile.actor)


def _flat(table: Stated, prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", str(value)
