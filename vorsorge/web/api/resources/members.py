from datetime import date, datetime
from typing import Literal

from msgspec import Struct
from msgspec.structs import asdict

from vorsorge.accounts.domain.figures import Figures
from vorsorge.members.models import Person
from vorsorge.office import access, details, forms, members, search
from vorsorge.office.access import User
from vorsorge.office.paging import Page
from vorsorge.office.roles import Right
from vorsorge.web.api import inputs
from vorsorge.web.api.inputs import Id, Input, Paged
from vorsorge.web.api.operations import Router
from vorsorge.web.api.outputs import Named, copied, each_of

api = Router("Members")

NewMember = inputs.of_fields(
    "NewMember", forms.of_new_member().fields, doc="The columns of the members file."
)


class Search(Paged, kw_only=True):
    search: str = ""
    """Words that start a present or former name, or digits of the AHV number."""
    employer_id: Id | None = None
    plan: str | None = None
    insured_on: date | None = None
    """Without it, `employer_id` and `plan` match at any time."""


class ListedMember(Struct):
    id: int
    ahv_number: str
    last_name: str
    first_name: str
    birth_date: date | None
    """Null for someone who is only a dependant."""
    employers: list[str]
    """With `plans`, those of the running employments, or else of the last."""
    plans: list[str]
    left_on: date | None


class Contact(Struct):
    care_of: str
    street: str
    house_number: str
    postcode: str
    town: str
    country: str
    email: str
    language: str
    recorded_at: datetime


class BankAccount(Struct):
    iban: str
    holder: str
    bic: str
    recorded_at: datetime


class FormerName(Struct):
    ahv_number: str
    last_name: str
    first_name: str
    replaced_at: datetime


class Member(Struct):
    """Someone whom the fund knows, pensioners and dependants included."""

    id: int
    ahv_number: str
    last_name: str
    first_name: str
    contact: Contact | None
    bank_account: BankAccount | None
    waiting_ibans: list[str]
    """Proposed, and not yet approved."""
    former_names: list[FormerName]
    former_contacts: list[Contact]
    former_bank_accounts: list[BankAccount]


class Admission(Struct):
    member_id: int | None
    """Null in a preview."""
    repeated: bool
    """The fund had this entry already, and nothing changes."""
    figures: Named[Figures]
    warnings: list[str]


class NameChange(Input, kw_only=True):
    ahv_number: str | None = None
    last_name: str | None = None
    first_name: str | None = None


class ContactChange(Input, kw_only=True):
    """A field that is left out stays as it is, and an empty string clears it."""

    care_of: str | None = None
    street: str | None = None
    house_number: str | None = None
    postcode: str | None = None
    town: str | None = None
    country: str | None = None
    """The two letters of ISO 3166; by default CH."""
    email: str | None = None
    language: Literal["de", "fr", "it", "en", ""] | None = None


class NewBankAccount(Input, kw_only=True):
    iban: str
    holder: str | None = None
    """By default the member."""
    bic: str | None = None
    """For an account abroad."""


class ProposedBankAccount(Struct):
    approval_id: int
    iban: str
    holder: str
    bic: str


@api.get("members/", Right.READ_MEMBERS)
def list_members(user: User, query: Search) -> Page[ListedMember]:
    """By name."""
    found = search.people(user, query.search, **query.filters("search"), **query.page)
    return each_of(found, lambda each: copied(ListedMember, each, **asdict(each.identity)))


@api.create("members/", Right.BOOK)
def create_member(user: User, body: NewMember) -> Admission:  # type: ignore[valid-type]
    """Books an entry, also a further one of someone whom the fund knows."""
    return _admitted(user, body, dry_run=False)


@api.preview("members/preview/", Right.BOOK)
def preview_member(user: User, body: NewMember) -> Admission:  # type: ignore[valid-type]
    return _admitted(user, body, dry_run=True)


@api.get("members/<int:member_id>/", Right.READ_MEMBERS, Right.OWN_ACCOUNT)
def get_member(user: User, member_id: int) -> Member:
    found = details.of(user, member_id)
    contacts = [copied(Contact, each) for each in found.contacts]
    accounts = [copied(BankAccount, each) for each in found.bank_accounts]
    return copied(
        Member,
        access.one(Person.objects.all(), member_id),
        contact=next(iter(contacts), None),
        bank_account=next(iter(accounts), None),
        waiting_ibans=found.waiting_ibans,
        former_names=[copied(FormerName, each) for each in found.former_names],
        former_contacts=contacts[1:],
        former_bank_accounts=accounts[1:],
    )


@api.patch("members/<int:member_id>/", Right.BOOK)
def rename_member(user: User, member_id: int, body: NameChange) -> Member:
    """What stood before is kept."""
    members.rename(user, member_id, body.stated())
    return get_member(user, member_id)


@api.patch("members/<int:member_id>/contact/", Right.BOOK, Right.OWN_ACCOUNT)
def change_contact(user: User, member_id: int, body: ContactChange) -> Contact:
    return copied(Contact, details.change_contact(user, member_id, body.stated()))


@api.create("members/<int:member_id>/bank-account/", Right.BOOK, Right.OWN_ACCOUNT)
def propose_bank_account(user: User, member_id: int, body: NewBankAccount) -> ProposedBankAccount:
    """It holds once a second person has approved it."""
    approval = details.propose_bank_details(user, member_id, body.stated())
    return ProposedBankAccount(approval.pk, **approval.content)


def _admitted(user: User, body: Input, *, dry_run: bool) -> Admission:
    created = members.create(user, body.stated(), dry_run=dry_run)
    member = created.member
    figures = Named(member.figures, member.names)
    return copied(
        Admission, created, member_id=None if dry_run else member.identity.id, figures=figures
    )
