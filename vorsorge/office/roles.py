"""The roles, and the one table of what each may do. Whatever is not in it is denied."""

from collections.abc import Mapping
from enum import StrEnum, auto
from typing import Final

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    MEMBER = "member", _("Member")
    EMPLOYER = "employer", _("Employer")
    CLERK = "clerk", _("Clerk")
    APPROVER = "approver", _("Approver")
    ACTUARY = "actuary", _("Actuary")
    AUDITOR = "auditor", _("Auditor")
    ADMINISTRATOR = "administrator", _("Administrator")


class Right(StrEnum):
    OWN_ACCOUNT = auto()
    """Read, simulate and send requests for the person that the profile names."""
    OWN_STAFF = auto()
    """Read salaries and contributions of the employer that the profile names."""
    DECLARE = auto()
    """Send that employer's salaries, for staff to review."""

    READ_FUND = auto()
    """Plans, rates, law, employers, assets, valuations, runs and totals: nothing on a person."""
    READ_FIGURES = auto()
    """Every member's figures, without names or AHV numbers."""
    READ_MEMBERS = auto()
    """All about every person, with the work list, requests, approvals and uploads."""
    READ_LOG = auto()

    BOOK = auto()
    """Transactions, people's details, employers, requests, and the files that hold them."""
    CHANGE_RULES = auto()
    """Plans, legal figures and indexation, and proposing board rates."""
    RUN = auto()
    """Crediting, the year-end, statements and other runs on the ledger."""
    VALUE = auto()
    """Valuations, with their assumptions, bases and assets."""
    APPROVE = auto()
    MANAGE_USERS = auto()


READING: Final = frozenset({Right.READ_FUND, Right.READ_FIGURES, Right.READ_MEMBERS})
_ADMINISTERING: Final = READING | {Right.BOOK, Right.CHANGE_RULES, Right.RUN}

RIGHTS: Final[Mapping[Role, frozenset[Right]]] = {
    Role.MEMBER: frozenset({Right.OWN_ACCOUNT}),
    Role.EMPLOYER: frozenset({Right.OWN_STAFF, Right.DECLARE}),
    Role.CLERK: _ADMINISTERING,
    Role.APPROVER: _ADMINISTERING | {Right.APPROVE},
    Role.ACTUARY: frozenset({Right.READ_FUND, Right.READ_FIGURES, Right.VALUE}),
    Role.AUDITOR: READING | {Right.READ_LOG},
    # Whoever creates users does not also approve.
    Role.ADMINISTRATOR: _ADMINISTERING | {Right.VALUE, Right.READ_LOG, Right.MANAGE_USERS},
}

STAFF: Final = frozenset(Role) - {Role.MEMBER, Role.EMPLOYER}


def roles_with(*rights: Right) -> frozenset[Role]:
    """The roles that have at least one of these rights."""
    return frozenset(role for role, held in RIGHTS.items() if held.intersection(rights))
