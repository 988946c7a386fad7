"""The work list's entries: what is held, overpaid, missing at the bank, or too late."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import Final

from vorsorge.accounts.oversight import Task
from vorsorge.books import setup
from vorsorge.books.journal import late
from vorsorge.books.payments import capital, filing, outcomes, wording
from vorsorge.rules.language import say
from vorsorge.rules.money import swiss

TOPIC: Final = "payment"


def by_person(today: date, seconds: float = float("inf")) -> Mapping[int, list[Task]]:
    """In the reader's language. `seconds` bounds the search for new payouts."""
    found: defaultdict[int, list[Task]] = defaultdict(list)
    if setup.current() is None:
        return found
    for stream, text in late.standing():
        found[stream].append(Task(TOPIC, text))
    capital.catch_up(seconds)
    for bundle in filing.waiting(today):
        values = {"purpose": wording.purpose(bundle.lead), "amount": swiss(abs(bundle.gross))}
        if not (person := bundle.lead.person):
            continue
        if bundle.gross < 0:
            text = say("{purpose}: {amount} was paid too much (Art. 35a BVG)", **values)
            found[person].append(Task(TOPIC, text))
        elif bundle.hold:
            text = say("{purpose}: {amount} is held ({cause})", **values, cause=bundle.hold)
            found[person].append(Task(TOPIC, text))
    for payment in outcomes.missing().exclude(person=None).order_by("pk"):
        text = say(
            "{purpose}: {amount} of {day}, in file {number}, is not on the bank's statements",
            purpose=wording.purpose(payment),
            amount=swiss(payment.amount),
            day=payment.execute_on,
            number=payment.file_id,
        )
        found[payment.person or 0].append(Task(TOPIC, text))
    return found
