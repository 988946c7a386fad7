"""The settings of the fund's books: from when they run, its bank account, and its chart."""

import re
from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from typing import Annotated, Literal, NamedTuple

from django.db.models import Q
from pydantic import AfterValidator, Field, PlainValidator, StrictInt
from stdnum import bic, iban

from vorsorge.accounts.domain.events import Posted
from vorsorge.accounts.models import Placement, StoredEvent
from vorsorge.accounts.store import codec
from vorsorge.accounts.store.writer import writing
from vorsorge.books import profile
from vorsorge.books.chart import AccountRole, Heading
from vorsorge.books.journal.models import Batch, Closing, Entry
from vorsorge.books.models import StatedSettings
from vorsorge.members import banking
from vorsorge.members.postal import split_street
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.documents import Day, Document, Stated, Text
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say


def _swiss_iban(value: object, *, qr: bool) -> str:
    number = str(iban.compact(str(value)))
    if not (re.fullmatch(r"(CH|LI)[0-9]{7}[0-9A-Z]{12}", number) and iban.is_valid(number)):
        raise ValueError(say("{value!r} is not a valid Swiss or Liechtenstein IBAN", value=value))
    if banking.is_qr(number) != qr:
        raise ValueError(
            say("this is an ordinary IBAN; a QR-IBAN has 30 or 31 after its check digits")
            if qr
            else say("this is a QR-IBAN, from which nothing can be paid; state it as `qr_iban`")
        )
    return number


def _bic(value: object) -> str:
    if not bic.is_valid(str(value)):
        raise ValueError(say("{value!r} is not a BIC such as POFICHBEXXX", value=value))
    return str(bic.compact(str(value)))


def _first_of_a_month(day: date) -> date:
    if day.day != 1 or not 1985 <= day.year <= 2200:
        raise ValueError(say("the books start on the first day of a month, in 1985 or later"))
    return day


def _account_number(value: object) -> str:
    if not re.fullmatch(r"[0-9][0-9A-Za-z.-]{0,19}", number := str(value).strip()):
        raise ValueError(say("{value!r} is not an account number such as 1020", value=value))
    return number


def _prefix(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch(r"[0-9]{0,12}", value):
        raise ValueError(say("expected up to 12 digits, in quotes"))
    return value


class Bank(Document):
    iban: Annotated[str, PlainValidator(lambda value: _swiss_iban(value, qr=False))]
    qr_iban: Annotated[str | None, PlainValidator(lambda value: _swiss_iban(value, qr=True))] = None
    bic: Annotated[str | None, PlainValidator(_bic)] = None


class Billing(Document):
    """For employers who have agreed nothing else."""

    frequency: Literal["monthly", "quarterly", "yearly"] = "monthly"
    days_to_pay: Annotated[StrictInt, Field(ge=0, le=365)] = 30
    reference_prefix: Annotated[str, PlainValidator(_prefix)] = ""
    """The digits with which some banks want every QR reference to begin."""


class Payroll(Document):
    """What a declared salary is flagged for. Both are measured at full time."""

    jump_pct: Annotated[StrictInt, Field(ge=0, le=1_000)] = 20
    high_salary: Annotated[StrictInt, Field(ge=0, le=100_000_000)] = 400_000
    """In francs, for an entry, which has no earlier salary to compare with."""


class Payments(Document):
    pension_day: Annotated[StrictInt, Field(ge=1, le=31)] = 25
    """The day of the month by which its pensions are paid."""


class Renamed(Document):
    number: Annotated[str | None, PlainValidator(_account_number)] = None
    name: Text | None = None


def _known_roles(chart: dict[str, Renamed]) -> dict[str, Renamed]:
    known = [role.value for role in AccountRole]
    for key in sorted(chart.keys() - known):
        close = get_close_matches(key, known, n=1, cutoff=0)[0]
        raise ValueError(say("{key!r} is no account; did you mean {name}?", key=key, name=close))
    return chart


class Settings(Document):
    starts_on: Annotated[Day, AfterValidator(_first_of_a_month)]
    """Nothing with an earlier value date is billed or paid."""
    bank: Bank
    payroll: Payroll = Payroll()
    billing: Billing = Billing()
    payments: Payments = Payments()
    chart: Annotated[dict[str, Renamed], AfterValidator(_known_roles)] = Field(default_factory=dict)

    def headings(self) -> Mapping[AccountRole, Heading]:
        """In the reader's language, unless the fund has a name of its own."""
        own = {role: self.chart.get(role, Renamed()) for role in AccountRole}
        return {
            role: Heading(each.number or role.number, each.name or say(role.label))
            for role, each in own.items()
        }


class Holder(NamedTuple):
    """The fund in the parts and lengths that QR-bills and payment orders take."""

    name: str
    street: str
    house_number: str
    postcode: str
    town: str
    country: str = "CH"


def stated() -> Stated | None:
    return StatedSettings.objects.order_by("pk").values_list("document", flat=True).last()


def current() -> Settings | None:
    """None for a fund that keeps no books here."""
    return Settings.validated(document) if (document := stated()) else None


def require() -> Settings:
    if (settings := current()) is None:
        raise Refusal(say("the fund has no books; set them up with `vorsorge import books FILE`"))
    return settings


def holder() -> Holder:
    if (fund := profile.current()) is None:
        raise Refusal(
            say(
                "invoices and payments need the fund's name and address; "
                "record them with `vorsorge fund-profile FILE`"
            )
        )
    address = fund.address
    street, number = split_street(address.street)
    return Holder(fund.name[:70], street[:70], number, address.postal_code, address.town[:35])


def record(document: Stated, actor: str, *, dry_run: bool = False) -> bool:
    """Returns whether they differ from the settings so far. The earlier ones are kept."""
    settings = Settings.validated(document)
    with writing(actor, exclusive=True, dry_run=dry_run) as writer:
        holder()
        if settings == (before := current()):
            return False
        if before and before.starts_on != settings.starts_on and _begun():
            cause = say("starts_on: the books have begun on {day} for good", day=before.starts_on)
            raise Refusal(cause)
        if not (before and before.starts_on == settings.starts_on):
            _check_credited(settings.starts_on)
        StatedSettings.objects.create(document=document, recorded_at=writer.now, actor=actor)
    return True


def _check_credited(starts_on: date) -> None:
    """Else the year's earlier contributions would get a later value date, and be billed again."""
    eve = starts_on - ONE_DAY
    insured = Placement.objects.filter(Q(last=None) | Q(last__gte=starts_on), first__lte=eve)
    posted = StoredEvent.objects.filter(type=codec.type_of(Posted), value_date=eve)
    if starts_on.month > 1 and insured.exists() and not posted.exists():
        cause = say(
            "starts_on: within a year, the members must be credited through exactly {day} first",
            day=eve,
        )
        raise Refusal(cause)


def _begun() -> bool:
    return any(table.objects.exists() for table in (Entry, Batch, Closing))
