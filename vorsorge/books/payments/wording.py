"""What payables are called, and what a payee reads on the bank statement."""

from collections.abc import Mapping
from typing import Final

from vorsorge.books.payments.bundles import Bundle
from vorsorge.books.payments.models import (
    TO_AN_INSTITUTION,
    Category,
    Kind,
    Payable,
    Payment,
    Reason,
)
from vorsorge.members.models import Person
from vorsorge.rules.language import phrase, say, speaking
from vorsorge.rules.money import swiss

KINDS: Final[Mapping[str, str]] = {
    Kind.OLD_AGE: phrase("Old-age pension"),
    Kind.DISABILITY: phrase("Disability pension"),
    Kind.CHILD: phrase("Pension for a retiree's child"),
    Kind.DISABLED_CHILD: phrase("Pension for a disabled person's child"),
    Kind.SPOUSE: phrase("Spouse's or partner's pension"),
    Kind.ORPHAN: phrase("Orphan's pension"),
    Kind.SHARED: phrase("Pension share after a divorce"),
    Kind.TRANSFER: phrase("Vested benefit to a pension fund"),
    Kind.ACCOUNT: phrase("Vested benefit to an account or policy"),
    Kind.SUBSTITUTE: phrase("Vested benefit to the substitute scheme"),
    Kind.CASH: phrase("Vested benefit in cash"),
    Kind.LUMP_SUM: phrase("Lump sum"),
    Kind.HOME_WITHDRAWAL: phrase("Home withdrawal"),
    Kind.PLEDGE: phrase("Realisation of a pledge"),
    Kind.DIVORCE: phrase("Transfer on divorce"),
    Kind.SHARE_TRANSFER: phrase("Yearly transfer of a pension share"),
    Kind.REFUND: phrase("Refund"),
}


def kind(name: str) -> str:
    return say(KINDS[name])


def purpose(of: Payable | Payment) -> str:
    return say("Pension") if of.category == Category.PENSION else kind(of.kind)


def message(bundle: Bundle, person: Person | None) -> str:
    """A pension's kind is left out: a bank need not learn of a disability."""
    lead = bundle.lead
    with speaking(bundle.language):
        parts = [purpose(lead)]
        if lead.category == Category.PENSION:
            month = max((each.run for each in bundle.lines if each.run), default=lead.due_on)
            parts[0] += f" {month:%m.%Y}"
            regular = (each for each in bundle.lines if each.reason == Reason.DUE)
            other = bundle.gross - sum(each.amount for each in regular if each.month == month)
            if other > 0:
                parts.append(say("with a back-payment of {amount}", amount=swiss(other)))
            elif other:
                parts.append(say("less {amount} overpaid", amount=swiss(-other)))
        elif person and lead.creditor_id:
            parts.append(f"{person.first_name} {person.last_name}"[:60])
            parts += [person.ahv_number] * (lead.kind in TO_AN_INSTITUTION)
        if bundle.tax:
            parts.append(say("less {amount} withholding tax", amount=swiss(bundle.tax)))
    return ", ".join(parts)
