from datetime import date
from typing import Any, Literal

from msgspec import Struct

from vorsorge.accounts.domain.figures import Figures
from vorsorge.office import forms, outflows, previews, transactions
from vorsorge.office.access import User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.rules.money import Money
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Input
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import Named, copied

api = Router("Transactions")

Transaction = inputs.one_of("Transaction", forms.of_transactions())


class Outflow(Struct):
    """Money that leaves the fund."""

    member_id: int
    on: date
    type: str
    amount: Money
    refund: bool
    """It is a deposit of this type that is taken back."""

    @classmethod
    def of(cls, outflow: outflows.Outflow) -> "Outflow":
        return copied(cls, outflow, member_id=outflow.person)


class Effect(Struct):
    """What a transaction does to today's figures, or to those of its first day if that is later."""

    before: Named[Figures]
    after: Named[Figures]
    warnings: list[str]
    outflows: list[Outflow]
    needs_approval: bool
    repeated: bool
    """Its reference was booked before, and nothing changes."""

    @classmethod
    def of(cls, preview: previews.Preview) -> "Effect":
        return copied(
            cls,
            preview,
            before=Named(preview.before, preview.names),
            after=Named(preview.after, preview.names),
            outflows=[Outflow.of(each) for each in preview.outflows],
        )


class Booking(Struct):
    status: Literal["booked", "waiting"]
    """What sends money out is not booked until a second person has approved it."""
    approval_id: int | None
    effect: Effect

    @classmethod
    def of(cls, outcome: transactions.Outcome) -> "Booking":
        if outcome.approval:
            return cls("waiting", outcome.approval.pk, Effect.of(outcome.preview))
        return cls("booked", None, Effect.of(outcome.preview))


class Choice(Struct):
    value: str
    label: str


class FormField(Struct):
    name: str
    kind: forms.Kind
    label: str
    required: bool
    choices: list[Choice]


class TransactionType(Struct):
    type: str
    label: str
    group: str
    pays_out: bool
    fields: list[FormField]


@api.get("transaction-types/", Right.READ_MEMBERS)
def list_transaction_types(user: User) -> Page[TransactionType]:
    """With translated labels, to build forms from."""
    return Page([_type(each) for each in forms.of_transactions()])


@api.preview("members/<int:member_id>/transactions/preview/", Right.BOOK)
def preview_transaction(user: User, member_id: int, body: Transaction) -> Effect:  # type: ignore[valid-type]
    """It is refused exactly where the booking would be."""
    return Effect.of(transactions.preview(user, member_id, *typed(body)))


@api.create("members/<int:member_id>/transactions/", Right.BOOK)
def book_transaction(user: User, member_id: int, body: Transaction) -> Booking:  # type: ignore[valid-type]
    """The fields are the columns of the transactions file. A `reference` is unique in the fund."""
    return Booking.of(transactions.book(user, member_id, *typed(body)))


def typed(body: Input) -> tuple[str, dict[str, Any]]:
    return body.stated()["type"], body.stated("type")


def _type(form: forms.Form) -> TransactionType:
    fields = [
        copied(FormField, each, choices=[Choice(value, str(text)) for value, text in each.choices])
        for each in form.fields
    ]
    return copied(TransactionType, form, type=form.name, fields=fields)
