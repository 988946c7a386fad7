"""Sharing a surplus among the insured members, in proportion to their balances."""

from datetime import date
from typing import Final

from django.db import transaction
from django.utils.translation import gettext_lazy as _
from msgspec import Struct

from vorsorge.accounts import surplus
from vorsorge.office import access
from vorsorge.office.access import CHANGED, READ, Identity, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.fund import questions
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated
from vorsorge.rules.money import Money

LISTED: Final = 200


class Share(Struct):
    identity: Identity
    plan: str
    reference: str
    amount: Money


class Shared(Struct):
    on: date
    amount: Money
    reference: str
    count: int
    shares: list[Share]
    """The first `LISTED`."""


def _check(user: User, stated: Stated) -> None:
    questions.read(questions.SURPLUS, stated)


@errand("preview_surplus", _("Preview of a surplus"), Right.BOOK, check=_check)
def preview(user: User, stated: Stated) -> Shared:
    """`stated` answers `questions.SURPLUS`."""
    return _share(user, stated, dry_run=True)


@errand("share_surplus", _("Sharing of a surplus"), Right.BOOK, check=_check, writes=True)
def share(user: User, stated: Stated) -> Shared:
    """A reference, by default `surplus-DATE`, is refused a second time."""
    return _share(user, stated, dry_run=False)


@transaction.atomic
def _share(user: User, stated: Stated, *, dry_run: bool) -> Shared:
    profile, values = access.require(user, Right.BOOK), questions.read(questions.SURPLUS, stated)
    amount, on = values["amount"], values["date"]
    name = values.get("reference", f"surplus-{on}")
    shares = surplus.share(
        amount, on, name, profile.actor, plan=values.get("plan"), dry_run=dry_run
    )
    action, touched = (READ, shares[:LISTED]) if dry_run else (CHANGED, shares)
    access.log(profile, action, Topic.TRANSACTION, (who.pk for who, _each in touched), "surplus")
    listed = [
        Share(Identity.of(person), each.plan or "", each.reference or "", each.amount or 0)
        for person, each in shares[:LISTED]
    ]
    return Shared(on, amount, name, len(shares), listed)
