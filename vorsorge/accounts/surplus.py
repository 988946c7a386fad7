"""Shares a surplus out to the members' accounts (Witzel 2014, 4.8)."""

from datetime import date

from vorsorge.accounts import reading
from vorsorge.accounts.booking import Booking
from vorsorge.accounts.domain.transactions import Transaction
from vorsorge.accounts.models import Receipt
from vorsorge.accounts.receipts import Request
from vorsorge.accounts.store.writer import writing
from vorsorge.members.models import Person
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, allocate, swiss


def share(
    amount: Money,
    on: date,
    name: str,
    actor: str,
    *,
    plan: str | None = None,
    dry_run: bool = False,
) -> list[tuple[Person, Transaction]]:
    """In proportion to the insured members' balances, so that the shares add up to the amount.

    Each is a transaction of its own, whose reference is `name` and a number.
    """
    if amount <= 0:
        raise Refusal(say("{amount} is not above zero", amount=swiss(amount)))
    with writing(actor, exclusive=True, dry_run=dry_run) as writer:
        booking = Booking(writer)
        code = plan and booking.fund.rules.code(plan)
        if Receipt.objects.filter(reference=f"{name}-1", named=True).exists():
            cause = say("a surplus has been shared under the reference {name!r} already", name=name)
            raise Refusal(cause)
        parts = [
            (person, part)
            for person, figures in reading.everyone(on)
            for part in figures.employments
            if not (part.ended or part.passive) and part.balance > 0 and code in (None, part.plan)
        ]
        if not parts:
            raise Refusal(say("no insured member has a balance on {day}", day=on))
        amounts = allocate(amount, [part.balance for _, part in parts])
        credited = [(*each, own) for each, own in zip(parts, amounts, strict=True) if own]
        shares = [
            (
                person,
                Transaction(
                    "surplus", on, f"{name}-{number}", own, employer=part.employer, plan=part.plan
                ),
            )
            for number, (person, part, own) in enumerate(credited, start=1)
        ]
        result = booking.book(
            Request(index, person.pk, each) for index, (person, each) in enumerate(shares)
        )
        if result.refusals:
            raise Refusal(
                "\n".join(f"{shares[key][0].label}: {cause}" for key, cause in result.refusals)
            )
    return shares
