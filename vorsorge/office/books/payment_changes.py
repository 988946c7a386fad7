"""What staff decide about payments. Whatever moves or withholds money needs a second person."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Final, TypeVar

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from stdnum import iban

from vorsorge.books.payments import (
    arrangements,
    claims,
    creditors,
    decisions,
    outcomes,
    withholding,
    wording,
)
from vorsorge.books.payments.models import Category, Payable, Payment, PaymentFile
from vorsorge.exchange.tables import AMOUNT, DATE, PERCENT, TEXT, choice
from vorsorge.members.postal import Address
from vorsorge.office import access, details, proposals, stating
from vorsorge.office.access import CHANGED, Topic, User
from vorsorge.office.labels import Label
from vorsorge.office.models import Approval, Profile
from vorsorge.office.proposals import Outdated
from vorsorge.office.roles import Right
from vorsorge.office.stating import Stated
from vorsorge.rules.money import Money, chf, pct, percent, plain, swiss

CREDITOR_FIELDS: Final[Mapping[str, Label]] = {
    "name": gettext_lazy("Name"),
    **{name: details.CONTACT_FIELDS[name] for name in Address._fields},
    **{name: details.BANK_FIELDS[name] for name in ("iban", "bic")},
    "reference": gettext_lazy("Reference"),
    "message": gettext_lazy("Message"),
}
RATE_FIELDS: Final[Mapping[str, Label]] = {
    "pension_tax_pct": gettext_lazy("On pensions, in %"),
    "capital_tax_pct": gettext_lazy("On capital, in %"),
    "valid_from": gettext_lazy("Valid from"),
}
ARRANGEMENT_FIELDS: Final[Mapping[str, Label]] = {
    "monthly_offset": gettext_lazy("Offset a month, at most"),
    "share_paid_from": gettext_lazy("Pension share paid directly from"),
}
ACTIONS: Final[Mapping[str, Label]] = {
    "creditor": gettext_lazy("Pay to this creditor"),
    "cancel": gettext_lazy("Cancel what the bank has rejected"),
    "release": gettext_lazy("Pay again, if the bank confirms that the first payment failed"),
    "repaid": gettext_lazy("The overpayment has come back"),
    "waived": gettext_lazy("Waive the overpayment"),
    "tax": gettext_lazy("Withholding tax"),
    "arrange": gettext_lazy("Arrangement"),
}
_CREDITOR: Final = dict.fromkeys(CREDITOR_FIELDS, TEXT) | {"amount": AMOUNT}
_SETTLEMENT: Final = {
    "how": choice({"repaid": (), "waived": ()}),
    "category": choice({Category.PENSION.value: (), Category.CAPITAL.value: ()}),
    "amount": AMOUNT,
}
_RATES: Final = {"valid_from": DATE, "pension_tax_pct": PERCENT, "capital_tax_pct": PERCENT}
_ARRANGEMENT: Final = {"monthly_offset": AMOUNT, "share_paid_from": DATE}

T = TypeVar("T")


def propose_creditor(user: User, payable_id: int, stated: Stated) -> Approval:
    """With an `amount`, for one of two vested-benefit accounts."""
    profile, line = access.require(user, Right.BOOK), access.one(Payable.objects.all(), payable_id)
    values = stating.read(stated, _CREDITOR, ("name", "postcode", "town", "iban"), _CREDITOR)
    content = {"payable": str(line.pk), "amount": plain(values.get("amount", line.amount))}
    return _propose(profile, "creditor", content | creditors.checked(values), line.person)


def propose_cancelling(user: User, file_id: int, payment_id: int | None, reason: str) -> Approval:
    profile, file = access.require(user, Right.BOOK), access.one(PaymentFile.objects.all(), file_id)
    person = access.one(file.payments.all(), payment_id).person if payment_id else None
    content = {"file": str(file.pk), "name": file.message_id, "payment": str(payment_id or "")}
    content["reason"] = stating.note(reason, "reason", required=True)
    return _propose(profile, "cancel", content, person)


def propose_settlement(user: User, person_id: int, stated: Stated) -> Approval:
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    values = stating.read(stated, _SETTLEMENT, ("how", "category"), _SETTLEMENT)
    amount = plain(values["amount"]) if "amount" in values else ""
    content = {"category": values["category"], "amount": amount}
    return _propose(profile, values["how"], content, person.pk)


def propose_release(user: User, payment_id: int) -> Approval:
    """One person can upload or assign a return, so it takes another to pay a second time."""
    profile = access.require(user, Right.BOOK)
    payment = access.one(Payment.objects.all(), payment_id)
    return _propose(profile, "release", {"payment": str(payment.pk)}, payment.person)


def propose_rates(user: User, person_id: int, stated: Stated) -> Approval:
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    values = stating.read(stated, _RATES, parsers=_RATES)
    content = {"valid_from": str(values.pop("valid_from", timezone.localdate()))}
    content |= {name: percent(rate) for name, rate in values.items()}
    return _propose(profile, "tax", content, person.pk)


def propose_arrangement(user: User, person_id: int, stated: Stated) -> Approval:
    profile, person = access.require(user, Right.BOOK), access.changeable(user, person_id)
    values = stating.read(stated, _ARRANGEMENT, parsers=_ARRANGEMENT)
    content = {
        name: plain(value) if name == "monthly_offset" else str(value)
        for name, value in values.items()
    }
    return _propose(profile, "arrange", content, person.pk)


def summary(approval: Approval) -> list[tuple[Label, Label]]:
    """What the second person reads."""
    content = approval.content
    pairs: list[tuple[Label, Label]] = [(_("Change"), ACTIONS[content["action"]])]
    if content["action"] == "creditor":
        pairs.append((_("Benefit"), wording.purpose(Payable.objects.get(pk=content["payable"]))))
        shown = content | {"iban": iban.format(content["iban"])}
        pairs += [(label, shown[name]) for name, label in CREDITOR_FIELDS.items() if shown[name]]
    elif content["action"] == "cancel":
        pairs += [(_("Payment file"), content["name"]), (_("Reason"), content["reason"])]
    elif content["action"] == "release":
        payment = Payment.objects.get(pk=content["payment"])
        pairs += [(_("Benefit"), wording.purpose(payment)), (_("Reference"), payment.end_to_end_id)]
    elif content["action"] in ("tax", "arrange"):
        for name, label in {**RATE_FIELDS, **ARRANGEMENT_FIELDS}.items():
            if text := content.get(name):
                is_day = name.endswith("_from")
                pairs.append((label, f"{date.fromisoformat(text):%d.%m.%Y}" if is_day else text))
        return pairs
    return [*pairs, (_("Amount"), f"CHF {swiss(approval.effect['amount'])}")]


def check_unchanged(approval: Approval) -> None:
    with transaction.atomic():
        carry_out(approval, approval.proposed_by)
        transaction.set_rollback(True)


def carry_out(approval: Approval, profile: Profile) -> None:
    if _do(approval.content, approval.person_id, profile.actor) != approval.effect["amount"]:
        raise Outdated(_("The amount has changed since the proposal. It must be proposed again."))


@transaction.atomic
def _propose(
    profile: Profile, action: str, content: dict[str, str], person: int | None
) -> Approval:
    content = {"action": action, **content}
    with transaction.atomic():
        effect = {"amount": _do(content, person, profile.actor)}
        transaction.set_rollback(True)
    approval = proposals.propose(profile, Approval.Kind.PAYMENT, content, effect, person_id=person)
    access.log(profile, CHANGED, Topic.APPROVAL, [person], f"proposed {approval.pk}")
    return approval


def _do(content: Mapping[str, str], person: int | None, actor: str) -> Money:
    """Returns the amount that it concerned."""

    def given(name: str, read: Callable[[str], T]) -> T | None:
        return read(content[name]) if content.get(name) else None

    action, amount = content["action"], given("amount", chf)
    if action == "cancel":
        cancelled = outcomes.cancel(int(content["file"]), given("payment", int))
        return sum(each.amount for each in cancelled)
    if action == "creditor":
        return decisions.instruct(int(content["payable"]), content, actor, amount).amount
    if action == "release":
        return decisions.release(int(content["payment"])).amount
    assert person
    if action == "tax":
        rates = given("pension_tax_pct", pct), given("capital_tax_pct", pct)
        withholding.record(person, date.fromisoformat(content["valid_from"]), *rates, actor)
        return 0
    if action == "arrange":
        terms = given("monthly_offset", chf), given("share_paid_from", date.fromisoformat)
        arrangements.record(person, *terms, actor)
        return 0
    waive = action == "waived"
    return claims.settle(person, content["category"], amount, actor, waive=waive).amount
