"""Uploads of salaries and of exit data. A run reads each, and then deletes the file."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any, Final

from django.core.files import File
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from msgspec import Struct

from vorsorge.books.payroll.receiving import Received
from vorsorge.exchange.payroll import intake
from vorsorge.members.models import Employer
from vorsorge.office import access, shelf
from vorsorge.office.access import CHANGED, Topic, User
from vorsorge.office.errands import errand
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, retell, speaking

SENDERS: Final = (Right.BOOK, Right.DECLARE)
_LISTED: Final = 100  # errors of one file


class Receipt(Struct):
    declaration_id: int
    repeated: bool


def send_salaries(
    user: User,
    file: "File[Any]",
    employer_id: int | None = None,
    valid_from: date | None = None,
    all_staff: bool = False,
) -> int:
    """The id of the run."""
    _employer(user, employer_id)
    return read_salaries.start(user, shelf.hand_over(file), employer_id, valid_from, all_staff)


def send_exit_data(user: User, file: "File[Any]") -> int:
    """The id of the run."""
    access.require(user, Right.BOOK)
    return read_exit_data.start(user, shelf.hand_over(file))


@errand("read_salaries", gettext_lazy("Salary declaration"), *SENDERS)
def read_salaries(
    user: User, ticket: str, employer_id: int | None, valid_from: date | None, all_staff: bool
) -> Receipt:
    employer = _employer(user, employer_id)

    def read(path: Path, actor: str) -> Received:
        return intake.salaries(path, actor, employer, valid_from, all_staff=all_staff)

    return _receive(user, ticket, read)


@errand("read_exit_data", gettext_lazy("Exit data from a former fund"), Right.BOOK)
def read_exit_data(user: User, ticket: str) -> Receipt:
    access.require(user, Right.BOOK)
    return _receive(user, ticket, intake.exit_data)


def _employer(user: User, employer_id: int | None) -> Employer | None:
    """An employer's login is always held to its own."""
    own = access.require(user, *SENDERS).employer_id
    return access.employer(user, key) if (key := employer_id or own) else None


def _receive(user: User, ticket: str, read: Callable[[Path, str], Received]) -> Receipt:
    profile = access.require(user, *SENDERS)
    with shelf.taken(ticket) as path:
        try:
            with speaking(ENGLISH):
                declaration, repeated = read(path, profile.actor)
        except Refusal as refusal:
            heading, *errors = str(refusal).splitlines()
            lines = [retell(line) for line in (heading, *errors[:_LISTED])]
            lines += [_("Further errors are not listed.")] * (len(errors) > _LISTED)
            raise Refusal("\n".join(lines)) from None
    access.log(profile, CHANGED, Topic.UPLOAD, [None], f"declared {declaration.pk}")
    return Receipt(declaration.pk, repeated)
