"""The bank's movements. Taking a deposit from a member again waits for a second person."""

from dataclasses import dataclass
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from msgspec import Struct

from vorsorge.books.bank import assigning, movements, orders
from vorsorge.books.bank.models import Assignment, Message, Movement
from vorsorge.books.bank.orders import Order
from vorsorge.office import access, paging, proposals
from vorsorge.office.access import CHANGED, READ, Identity, Topic, User
from vorsorge.office.models import Approval, Profile
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import Money, plain


class BankMovement(Struct):
    id: int
    booked_on: date
    value_on: date
    amount: Money
    """Negative for a debit."""
    unassigned: Money
    reference: str
    party: str
    iban: str
    text: str
    obstacle: str
    """Why it was not assigned by itself."""

    @classmethod
    def of(cls, row: Movement) -> "BankMovement":
        words = movements.words(row)
        figures = row.pk, row.line.booked_on, row.line.value_on, row.amount, row.rest
        return cls(*figures, row.reference, words.party, words.iban, words.text, words.obstacle)


class BankAssignment(Struct):
    id: int
    target: Assignment.Target
    amount: Money
    invoice: int | None
    identity: Identity | None
    deposit: str | None
    """The type of transaction that it has booked."""
    account: str | None
    undone: bool
    may_undo: bool


@dataclass(frozen=True)
class Detail:
    movement: BankMovement
    assignments: list[BankAssignment]


def listing(
    user: User, *, unassigned: bool = False, after: int | None = None, size: int = paging.SIZE
) -> Page[BankMovement]:
    """The one that was imported last comes first."""
    rows = _rows(user)
    page = paging.newest_first(movements.unassigned() if unassigned else rows, after, size)
    return Page([BankMovement.of(each) for each in page.items], page.next)


def get(user: User, movement_id: int) -> Detail:
    movement = access.one(_rows(user), movement_id)
    made = list(movement.assignments.select_related("person").order_by("pk"))
    undone, profile = {each.undoes_id for each in made}, access.require(user, Right.READ_MEMBERS)
    access.log(profile, READ, Topic.LIST, filter(None, (each.person_id for each in made)))
    assignments = [
        BankAssignment(
            each.pk,
            Assignment.Target(each.target),
            each.amount,
            each.invoice_id,
            Identity.of(each.person) if each.person else None,
            each.deposit or None,
            each.account or None,
            each.pk in undone,
            each.pk not in undone and assigning.may_undo(each),
        )
        for each in made
        if not each.undoes_id
    ]
    return Detail(BankMovement.of(movement), assignments)


def statements(user: User) -> QuerySet[Message]:
    """The latest first."""
    access.require(user, Right.READ_MEMBERS)
    return movements.statements().reverse()


def gaps(user: User) -> list[str]:
    access.require(user, Right.READ_MEMBERS)
    return list(movements.gaps())


@transaction.atomic
def assign(user: User, movement_id: int, order: Order) -> Assignment:
    """A refund goes through `refunds.propose`."""
    profile = access.require(user, Right.BOOK)
    assert order.refund_to is None
    if order.person:
        access.changeable(user, order.person)
    made = orders.carry_out(access.one(_rows(user), movement_id).pk, order, profile.actor)
    _log(profile, made)
    return made


@transaction.atomic
def undo(user: User, assignment_id: int) -> Approval | None:
    """If there is an approval, nothing is undone yet."""
    profile, done = (
        access.require(user, Right.BOOK),
        access.one(Assignment.objects.all(), assignment_id),
    )
    if not done.deposit:
        _log(profile, orders.undo(done.pk, profile.actor))
        return None
    if not movements.standing().filter(pk=done.pk).exists():
        raise Refusal(_("This has been undone already."))
    content = {
        "assignment": str(done.pk),
        "movement": str(done.movement_id),
        "amount": plain(done.amount),
    }
    return proposals.propose(profile, Approval.Kind.UNDOING, content, {}, person=done.person)


def carry_out(approval: Approval, profile: Profile) -> None:
    _log(profile, orders.undo(int(approval.content["assignment"]), profile.actor))


def _rows(user: User) -> QuerySet[Movement]:
    access.require(user, Right.READ_MEMBERS)
    return movements.every()


def _log(profile: Profile, made: Assignment) -> None:
    access.log(profile, CHANGED, Topic.TRANSACTION, [made.person_id], f"assignment {made.pk}")
