"""From a file to stored proposals, and from a payment to its exit data."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from django.utils import timezone
from stdnum.ch import uid as swiss_uid

from vorsorge.books import profile, setup
from vorsorge.books.payroll import departures, receiving
from vorsorge.books.payroll.receiving import Received
from vorsorge.exchange import xtbml
from vorsorge.exchange.payroll import sheet
from vorsorge.exchange.tables import files
from vorsorge.members import banking, employer_details
from vorsorge.members.models import Employer, Person
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import ENGLISH, say, speaking

if TYPE_CHECKING:
    from vorsorge.exchange.payroll.elm import Message


class Written(NamedTuple):
    name: str
    content: bytes
    omissions: list[str]


def salaries(
    path: Path,
    actor: str,
    employer: Employer | None = None,
    valid_from: date | None = None,
    *,
    all_staff: bool = False,
) -> Received:
    """ELM or a spreadsheet, by what the file holds. ELM names its employer and its dates itself."""
    from vorsorge.exchange.payroll import elm

    with files.reading(path), speaking(ENGLISH):  # its remarks are stored
        if xtbml.is_xml(path):
            if valid_from or all_staff:
                cause = say("an ELM declaration says itself from when and for whom it holds")
                raise Refusal(cause, field="valid_from" if valid_from else "all_staff")
            message = elm.read(path)
            employer = _employer_of(message, employer)
            known = employer_details.latest([employer.pk]).get(employer.pk)
            delivery = elm.delivery(message, known.contract_number if known else "")
        elif employer:
            delivery = sheet.delivery(path, employer.name, valid_from, all_staff=all_staff)
        else:
            files.sheets(path)
            raise Refusal(say("name the employer that the spreadsheet is for"), field="employer")
    return receiving.receive(delivery, employer.pk, path.name, actor)


def exit_data(path: Path, actor: str) -> Received:
    from vorsorge.exchange.payroll import fzl

    fund = profile.current()
    with speaking(ENGLISH):
        delivery = fzl.delivery(path, fund.uid if fund else None)
    return receiving.receive(delivery, None, path.name, actor)


def write_exit_data(
    person: Person, receiver: str = "", iban: str = "", uid: str = "", event: int | None = None
) -> Written:
    """For the transfer that the `event` with this number books, by default the latest."""
    from vorsorge.exchange.payroll import fzl_writing

    departure = departures.departure(person, event)
    if paid := departure.creditor:
        if iban and banking.any_iban(iban) != paid.iban:
            raise Refusal(say("the payment goes to another IBAN"), field="iban")
        receiver, iban = receiver.strip() or paid.name, paid.iban
    for field, text in (("receiver", receiver), ("iban", iban)):
        if not text.strip():
            cause = say("no creditor is stated for the payment, so give its name and IBAN")
            raise Refusal(cause, field=field)
    if uid and not swiss_uid.is_valid(uid):
        raise Refusal(say("this is no valid UID"), field="uid")
    to = fzl_writing.Receiver(receiver, banking.any_iban(iban), uid and swiss_uid.compact(uid))
    content = fzl_writing.write(departure, setup.holder(), to, timezone.localdate())
    name = f"fzl-{person.pk}-{departure.data.value_date}.xml"
    return Written(name, content, fzl_writing.omissions(departure.data))


def _employer_of(message: "Message", named: Employer | None) -> Employer:
    """By the UID, or where the fund or the file has none, by the contract number or the name.

    With `named`, the answer says nothing about any other employer.
    """
    details, uid = employer_details.latest(), swiss_uid.compact(message.uid)
    name, fitting, by_contract = message.name.casefold(), [], []
    for each in [named] if named else Employer.objects.all():
        own = details.get(each.pk)
        has_contract = bool(own and message.contracts(own.contract_number))
        fits = has_contract or each.key == name
        if swiss_uid.compact(own.uid) == uid if own and own.uid and uid else fits:
            fitting.append(each)
            by_contract += [each] * has_contract
    if len(found := by_contract or fitting) == 1:
        return found[0]
    if found:
        raise Refusal(say("the declaration fits several employers; name one"), field="employer")
    if named:
        cause = say(
            "the declaration is from {name!r}, whose UID, contract number or name is not that of "
            "{names}",
            name=message.name,
            names=named.name,
        )
    else:
        cause = say(
            "no employer has the UID, contract number or name of {name!r}", name=message.name
        )
    raise Refusal(cause)
