"""The letters on a withdrawal for a home, to the tax administration and the land register."""

import re
from typing import Final

from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from vorsorge.accounts import reading
from vorsorge.books import profile
from vorsorge.books.reports import notices
from vorsorge.books.reports.models import IssuedNotice, Notice
from vorsorge.members import details
from vorsorge.members.models import Contact, Person
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import LANGUAGES
from vorsorge.statements.wording import day, francs

Recipient, Occasion, Status = Notice.Recipient, Notice.Occasion, Notice.Status

RECIPIENTS: Final = {
    Recipient.TAX.value: gettext_lazy("Federal Tax Administration"),
    Recipient.LAND_REGISTER.value: gettext_lazy("Land register"),
}
OCCASIONS: Final = {
    Occasion.WITHDRAWAL.value: gettext_lazy("Withdrawal for a home"),
    Occasion.PLEDGE_REALISED.value: gettext_lazy("Realisation of a pledge"),
    Occasion.REPAYMENT.value: gettext_lazy("Repayment of a withdrawal"),
}
_TAX_ADDRESS: Final = ("Eigerstrasse 65", "3003 Bern")
_MOST_LINES: Final = 6
_LONGEST: Final = 400


@transaction.atomic
def issue(
    number: int, actor: str, *, office: str = "", estate: str = "", language: str = ""
) -> Notice:
    """One that is issued already stays as it is."""
    notice = _locked(number)
    if notice.status == Status.ISSUED:
        return notice
    if not notices.stands(notice):
        raise Refusal(_("The transaction has changed since. Journalise to renew the notices."))
    if (fund := profile.current()) is None:
        raise Refusal(_("The fund's name and address are not recorded."))
    if language not in ("", *LANGUAGES):
        raise Refusal(_("This language is not offered."), field="language")
    notice.office = _lines(office, "office") or notice.office
    notice.estate = _lines(estate, "estate") or notice.estate
    if notice.recipient == Recipient.LAND_REGISTER:
        if not notice.office:
            raise Refusal(_("The land register office's address is missing."), field="office")
        if not notice.estate:
            raise Refusal(_("The property's municipality and number are missing."), field="estate")
    contact = details.latest(Contact, [notice.person]).get(notice.person)
    address = contact.address_lines if contact else []
    if notice.recipient == Recipient.TAX and not address:
        raise Refusal(_("The tax administration needs the member's address. Record it first."))
    notice.language = language or fund.language
    _settle(notice, Status.ISSUED, actor)
    with translation.override(notice.language):
        IssuedNotice.objects.create(notice=notice, pdf=_letter(notice, fund, address))
    return notice


@transaction.atomic
def drop(number: int, actor: str) -> Notice:
    """As for a home abroad, or a notice that went another way. It can still be issued later."""
    if (notice := _locked(number)).status == Status.ISSUED:
        raise Refusal(_("This notice has been issued already."))
    _settle(notice, Status.NOT_NEEDED, actor)
    return notice


def pdf(notice: Notice) -> bytes:
    if (issued := IssuedNotice.objects.filter(notice=notice).first()) is None:
        raise Refusal(_("This person's data has been erased."))
    return bytes(issued.pdf)


def file_name(notice: Notice) -> str:
    return f"notice-{notice.pk}-{notice.recipient}.pdf"


def _locked(number: int) -> Notice:
    if notice := Notice.objects.select_for_update().filter(pk=number).first():
        return notice
    raise Refusal(_("There is no such notice."))


def _settle(notice: Notice, status: str, actor: str) -> None:
    notice.status, notice.settled_at, notice.actor = status, timezone.now(), actor
    notice.save()


def _lines(text: str, field: str) -> str:
    lines = [" ".join(each.split()) for each in text.splitlines() if each.strip()]
    if len(lines) > _MOST_LINES or len(text) > _LONGEST or re.search(r"[\0-\x08]", text):
        cause = _("At most %(lines)s lines and %(characters)s characters of plain text fit here.")
        raise Refusal(cause % {"lines": _MOST_LINES, "characters": _LONGEST}, field=field)
    return "\n".join(lines)


def _letter(notice: Notice, fund: profile.Profile, address: list[str]) -> bytes:
    from vorsorge.statements import letter, pages  # with reportlab, which slows a command's start

    person, today = Person.objects.get(pk=notice.person), timezone.localdate()
    born = reading.states_on([person.pk], today, None)[person.pk].opening.birth_date
    title, request = _request(notice)
    member = [
        (_("Name"), f"{person.first_name} {person.last_name}"),
        (_("Date of birth"), day(born)),
    ]
    matter = [(_("Occasion"), str(OCCASIONS[notice.occasion])), (_("Date"), day(notice.day))]
    if notice.recipient == Recipient.TAX:
        member.append((_("AHV number"), person.ahv_number))
        matter.append((_("Amount"), francs(notice.amount)))
    member += [(_("Address"), ", ".join(address))] if address else []
    matter += (
        [(_("The land and building"), ", ".join(notice.estate.splitlines()))]
        if notice.estate
        else []
    )
    signature = f"{fund.name}, {fund.address.town}, {day(today)}: {'_' * 45}"
    return letter.pdf(
        letter.Letter(
            language=notice.language,
            sender=fund.name,
            sender_line=pages.sender_line(fund),
            recipient=notice.office.splitlines() or [str(RECIPIENTS[Recipient.TAX]), *_TAX_ADDRESS],
            window=fund.window,
            facts=[
                *([(_("UID"), fund.uid)] if fund.uid else []),
                (_("Issued on"), day(today)),
                (_("Document number"), f"W-{notice.pk}"),
            ],
            title=title,
            alerts=_alerts(notice),
            tiles=[],
            sections=[
                letter.Section(_("Notice"), texts=[("", request), *matter]),
                letter.Section(_("Insured person"), texts=member),
                letter.Section(
                    _("Signatures"), texts=[("", "\xa0"), ("", "\xa0"), ("", signature)]
                ),
            ],
            footer=f"{title} · W-{notice.pk}",
        )
    )


def _alerts(notice: Notice) -> list[str]:
    if notice.corrects is None:
        return []
    if notice.amount:
        return [_("This notice replaces our earlier one on the same transaction.")]
    return [_("The transaction has been reversed.")]


def _request(notice: Notice) -> tuple[str, str]:
    if not notice.amount:
        return _("Withdrawal of a notice"), _("We take back our notice on this transaction.")
    if notice.recipient == Recipient.TAX:
        return _("Notice on home ownership"), _("We report this transaction under Art. 13 WEFV.")
    if notice.occasion == Occasion.REPAYMENT:
        return _("Consent to deleting a restriction on sale"), _(
            "All that was withdrawn has been repaid. We consent to the deletion of the restriction "
            "on sale that is noted on this property (Art. 30e para 3 BVG)."
        )
    return _("Application to note a restriction on sale"), _(
        "Pension capital has been used for this property. We apply for the restriction on sale "
        "to be noted in the land register (Art. 30e para 2 BVG)."
    )
