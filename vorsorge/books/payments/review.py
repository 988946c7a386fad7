"""Where each open bundle would go and with what tax, or why it is held."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Final

from vorsorge.accounts.store import bulk
from vorsorge.books import profile
from vorsorge.books.payments import arrangements, days, withholding
from vorsorge.books.payments.bundles import Bundle, Party, bundled
from vorsorge.books.payments.holds import Holds
from vorsorge.books.payments.models import Category, Creditor, Item, Kind, Payable
from vorsorge.members import banking, details
from vorsorge.members.models import BankAccount, Contact
from vorsorge.members.postal import Address
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Rate

TO_THE_PERSON: Final = frozenset({Kind.CASH, Kind.LUMP_SUM})
"""Capital that goes to the person's own account, unless a creditor is stated."""


def of(lines: Sequence[Payable], today: date) -> list[Bundle]:
    """`lines` are in the order in which they were made."""
    arranged = arrangements.of({each.person for each in lines if each.person and each.amount < 0})
    found = bundled(lines, {person: each.monthly_offset for person, each in arranged.items()})
    earliest = days.banking_day_after(today)
    language = fund_profile.language if (fund_profile := profile.current()) else "de"
    for chunk in bulk.chunked(each for each in found if each.gross > 0):
        known = _Known(chunk, earliest)
        for bundle in chunk:
            bundle.execute_on = days.banking_day_from(max(earliest, bundle.due_on))
            contact = known.contacts.get(bundle.lead.person or 0)
            bundle.language = (contact and contact.language) or language
            try:
                known.complete(bundle, contact)
            except Refusal as refusal:
                bundle.hold = str(refusal)
    return found


class _Known:
    """What some bundles depend on, in a few queries."""

    def __init__(self, bundles: Sequence[Bundle], day: date) -> None:
        leads = [each.lead for each in bundles]
        people = {each.person for each in leads if each.person}
        self.contacts = details.latest(Contact, people)
        self.accounts = details.latest(BankAccount, people)
        self.rates = withholding.Rates(people)
        self.creditors = Creditor.objects.in_bulk({each.creditor_id or 0 for each in leads})
        suspects = Item.objects.filter(payment__suspect_since__isnull=False).order_by("pk")
        self.suspects = {
            payable: (payment, since)
            for payable, payment, since in suspects.values_list(
                "payable", "payment", "payment__suspect_since"
            )
        }
        self.holds = Holds(bundles, day)

    def complete(self, bundle: Bundle, contact: Contact | None) -> None:
        lead = bundle.lead
        self.holds.check(bundle)
        bundle.party, stated_at = self._party(lead, contact)
        for line in bundle.lines:
            payment, since = self.suspects.get(line.pk, (None, None))
            if since and stated_at < since:
                bundle.suspect = payment
                raise Refusal(say("the bank could not make the last payment; check the details"))
        if lead.kind not in withholding.UNTAXED:
            bundle.tax_rate = self._tax_rate(bundle, bundle.party, stated_at)
        if bundle.amount <= 0:
            raise Refusal(say("nothing is left after tax"))

    def _tax_rate(self, bundle: Bundle, party: Party, stated_at: datetime) -> Rate:
        """A former address counts too, since payees can change their own."""
        lead = bundle.lead
        leaves = [lead.created_at] if self.holds.emigrates(lead) else []
        if lead.creditor_id and not banking.is_domestic(party.iban):
            leaves.append(stated_at)
        if (row := self.rates.on(bundle.execute_on, lead.person, lead.category)) is None:
            if leaves or lead.person in self.rates.moved_abroad:
                raise Refusal(say("it may go abroad, and no rate of withholding tax is recorded"))
            return 0
        exempt_before = not row.rate and any(row.recorded_at < each for each in leaves)
        if exempt_before or self.rates.is_outdated(row):
            cause = say("it may go abroad, and the rate of withholding tax is from before that")
            raise Refusal(cause)
        return row.rate

    def _party(self, line: Payable, contact: Contact | None) -> tuple[Party, datetime]:
        if to := self.creditors.get(line.creditor_id):
            party = Party(to.name, Address.of(to), to.iban, to.bic, to.reference, to.message)
            return party, to.recorded_at
        if line.category != Category.PENSION and line.kind not in TO_THE_PERSON:
            raise Refusal(say("it is not stated to whom this goes"))
        if (account := self.accounts.get(line.person or 0)) is None:
            raise Refusal(say("no bank account is recorded"))
        if not (account.bic or banking.is_domestic(account.iban)):
            raise Refusal(say("an account abroad needs its bank's BIC"))
        if not ((address := Address.of(contact)).town and address.country):
            raise Refusal(say("no address is recorded"))
        return Party(account.holder, address, account.iban, account.bic), account.recorded_at
