"""How what was paid too much comes back: offset, repaid or waived (Art. 35a BVG)."""

from collections.abc import Sequence
from itertools import accumulate

from django.db import transaction
from django.db.models import Sum
from django.utils import timezone

from vorsorge.books.chart import AccountRole
from vorsorge.books.journal import vouchers
from vorsorge.books.payments import capital, entries, payables
from vorsorge.books.payments.bundles import Bundle, bundled, is_adjustment, pooled
from vorsorge.books.payments.models import Category, Payable, Reason
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss


@transaction.atomic
def settle(
    person: int, category: str, amount: Money | None, actor: str, *, waive: bool = False
) -> Payable:
    """The oldest claim has come back, or is waived. Without an amount, all of it.

    What a payable cancels anyway can be repaid, but not waived: that would pay it a second time.
    """
    payables.lock()
    capital.catch_up()
    own = payables.open_ones().filter(person=person, category=category).order_by("pk")
    for lines in pooled(own):
        uncovered = -sum(min(each.gross, 0) for each in bundled(lines, {}))
        claim = uncovered if waive else -sum(each.amount for each in lines if is_adjustment(each))
        if claim > 0:
            break
    else:
        raise Refusal(say("the fund has no such claim against this person"))
    if amount is None:
        amount = uncovered or claim
    if not 0 < amount <= claim:
        cause = say("give an amount above zero and up to {amount}", amount=swiss(claim))
        raise Refusal(cause, field="amount")
    latest = next(each for each in reversed(lines) if each.amount < 0)
    return _book(_line(latest, Reason.WAIVED if waive else Reason.REPAID, amount), actor)


def offset(bundles: Sequence[Bundle], actor: str) -> None:
    """As they enter a file, a line takes each one's offset, and its twin lowers the claim."""
    new = []
    for bundle in (each for each in bundles if each.offset):
        taken, twin = (_line(bundle.lead, Reason.OFFSET, sign * bundle.offset) for sign in (-1, 1))
        taken.due_on = bundle.due_on
        bundle.lines, bundle.offset = [taken, *bundle.lines], 0
        new += [taken, twin]
    payables.add(new, actor)


def take_back_waivers(made: Sequence[Payable], actor: str) -> None:
    """A month that is due after all is not paid again to someone who was let keep it."""
    raised = [each for each in made if each.number > 2 and each.amount > 0]
    waivers = Payable.objects.filter(reason=Reason.WAIVED, category=Category.PENSION)
    spared = set(waivers.values_list("person", flat=True)) if raised else set()
    for line in (each for each in raised if each.person in spared):
        earlier = Payable.objects.filter(source=line.source, number__lt=line.number).order_by("pk")
        sums = list(accumulate(each.amount for each in earlier))
        claimed_at = min((each.pk for each in earlier if each.amount < 0), default=line.pk)
        since = waivers.filter(person=line.person, pk__gt=claimed_at)
        waived = since.aggregate(total=Sum("amount", default=0))["total"]
        if (kept := min(line.amount, max(sums) - sums[-1], int(waived))) > 0:
            _book(_line(line, Reason.WAIVED, -kept), actor)


def _line(about: Payable, reason: Reason, amount: Money) -> Payable:
    return Payable(
        source=f"claim/{about.person}/{about.category}",
        category=about.category,
        kind=about.kind,
        reason=reason,
        person=about.person,
        amount=amount,
        due_on=timezone.localdate(),
    )


def _book(line: Payable, actor: str) -> Payable:
    payables.add([line], actor)
    waived = line.reason == Reason.WAIVED
    debit = AccountRole.OTHER_EXPENSE if waived else AccountRole.DEPOSITS_CLEARING
    vouchers.record([entries.made_payable(line, line.due_on, debit)])
    return line
