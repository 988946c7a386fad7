"""What is unassigned, and what the statements show to be missing."""

from collections.abc import Iterator
from itertools import pairwise

from django.db.models import Exists, F, OuterRef, QuerySet, Subquery, Sum
from django.db.models.functions import Coalesce

from vorsorge.books.bank.models import Assignment, Line, Message, Movement, Remittance
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import retell, say
from vorsorge.rules.money import swiss


def every() -> QuerySet[Movement]:
    """Each with its `rest`."""
    assigned = Assignment.objects.filter(movement=OuterRef("pk")).values("movement")
    total = Subquery(assigned.annotate(total=Sum("amount")).values("total"))
    rows = Movement.objects.filter(replaced=False).select_related("line", "remittance")
    return rows.annotate(rest=F("amount") - Coalesce(total, 0))  # type: ignore[no-redef]


def unassigned() -> QuerySet[Movement]:
    return every().exclude(rest=0)  # type: ignore[misc]


def numbered(movement_id: int) -> Movement:
    if (found := every().filter(pk=movement_id).first()) is None:
        raise Refusal(say("there is no movement {number}", number=movement_id))
    return found


def words(movement: Movement) -> Remittance:
    """Empty once they are erased. The `obstacle` is gone with the last unassigned centime."""
    kept = getattr(movement, "remittance", None) or Remittance()
    obstacle = retell(kept.obstacle) if movement.rest else ""
    return Remittance(party=kept.party, iban=kept.iban, text=kept.text, obstacle=obstacle)


def standing() -> QuerySet[Assignment]:
    """The assignments that are not undone."""
    return Assignment.objects.filter(undoes=None, undoing=None).order_by("pk")


def statements() -> QuerySet[Message]:
    rows = Message.objects.exclude(closed_on=None)
    return rows.order_by("closed_on", "-opened_on", "sequence", "pk")


def gaps() -> Iterator[str]:
    """Statements that do not follow on, and notified lines that their day's statement lacks."""
    yield from (_gap(*pair) for pair in pairwise(statements()) if not _follows(*pair))
    covering = statements().filter(
        opened_on__lte=OuterRef("booked_on"), closed_on__gte=OuterRef("booked_on")
    )
    # A statement may open with the balance of the day before, and then lacks that day.
    covering = covering.exclude(opened_on=OuterRef("booked_on"), closed_on__gt=F("opened_on"))
    lacking = Line.objects.filter(Exists(covering), statement=None, movements__replaced=False)
    days = lacking.values_list("booked_on").annotate(total=Sum("movements__amount"))
    for day, total in days.order_by("booked_on"):
        yield say(
            "{amount} was notified for {day}, but is not in that day's statement",
            amount=swiss(total),
            day=day,
        )


def _follows(earlier: Message, later: Message) -> bool:
    if later.opened_on and earlier.closed_on and later.opened_on < earlier.closed_on:
        return True  # they overlap, as a month's and a day's do
    if (later.closed_on, later.closing) == (earlier.closed_on, earlier.closing):
        return True
    skips = earlier.sequence and later.sequence and later.sequence > earlier.sequence + 1
    return later.opening == earlier.closing and not skips


def _gap(earlier: Message, later: Message) -> str:
    return say(
        "a statement is missing between {first}, with {closing}, and {last}, with {opening}",
        first=earlier.closed_on,
        closing=swiss(earlier.closing or 0),
        last=later.opened_on,
        opening=swiss(later.opening or 0),
    )
