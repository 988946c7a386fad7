from collections import Counter
from datetime import date

import pytest
from django.urls import reverse

from tests.web.books.journal_routes import month, notice, settings_file
from tests.web.table import APPROVER, CLERK
from vorsorge.accounts.domain.cases.divorce import DivorcePaid
from vorsorge.accounts.domain.cases.home import ForHome
from vorsorge.accounts.domain.cases.payout import LumpSumPaid, VestedBenefitPaid
from vorsorge.accounts.domain.state import unrolled
from vorsorge.accounts.store import streams
from vorsorge.books import setup
from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import journalising, reconciling, vouchers
from vorsorge.office import approvals
from vorsorge.office.access import Denied
from vorsorge.office.books import journal
from vorsorge.office.books import setup as settings
from vorsorge.office.proposals import Outdated
from vorsorge.rules.money import chf
from vorsorge.valuation import storage


def test_the_funds_bank_account_changes_only_with_a_second_person(sample):
    proposer, before = sample.user(APPROVER), setup.require().bank.iban
    first, second = (
        settings.record(proposer, settings_file(sample, iban)["file"]).approval_id
        for iban in ("CH5604835012345678009", "CH3908704016075473007")
    )
    assert setup.require().bank.iban == before
    page = sample.client(CLERK).get(reverse("staff:approval", args=[first])).text
    assert before in page.replace(" ", "")
    assert "CH56 0483 5012 3456 7800 9" in page
    with pytest.raises(Denied):
        approvals.approve(proposer, first)

    approvals.approve(other := sample.add_user(APPROVER), first)

    assert setup.require().bank.iban == "CH5604835012345678009"
    with pytest.raises(Outdated):
        approvals.approve(other, second)


def test_the_work_list_counts_open_notices_with_their_first_deadline(sample):
    notice(sample)  # of 30 November, which is due at the tax administration 30 days later
    page = sample.client(CLERK).get(reverse("staff:work")).text
    assert "to be issued: 2</a> · Due by 30.12.2026" in page


def test_an_accounts_sheet_carries_its_balance_from_page_to_page(sample):
    user, year, role = sample.user(CLERK), month()[0][:4], AccountRole.CAPITAL
    first = journal.entries(user, year, role, size=1)
    rest = journal.entries(user, year, role, after=first.next, size=500)

    assert -rest.items[-1].balance == journal.reconcile(user).today[0].members


def test_the_samples_last_valuation_opens_its_books(sample):
    figures = sample.json("valuation", storage.concluded("statutory").last().pk)

    for role in (AccountRole.PENSIONER_CAPITAL, AccountRole.PROVISIONS):
        assert -vouchers.balance(role) == chf(figures[role.value]) > 0


def test_every_story_of_the_sample_has_its_rules_and_pays_what_its_facts_say(sample):
    """As if the books had run from the first day."""
    everything = {each.stream: (0, each.version) for each in streams.member_heads()}
    owed, paid = Counter(), 0
    for key, amount in journalising.summed(
        journalising.items(everything, date(1985, 1, 1))
    ).items():
        owed.update({key.credit: amount, key.debit: -amount})
    for history in map(streams.history, streams.events(everything).values()):
        for fact in (each.event for each in unrolled(history).facts):
            if isinstance(fact, VestedBenefitPaid | ForHome | DivorcePaid):
                paid += sum(part.amount for part in fact.parts)
            paid += fact.amount if isinstance(fact, LumpSumPaid) else 0

    capital, lump_sums = reconciling.now()
    assert (owed["capital"], owed["benefits_due"]) == (capital.members, lump_sums.members)
    assert owed["benefits_payable"] == paid > 0
