"""The exit data that follows a payment to another fund, from the ledger's data to pass on."""

from datetime import date
from typing import NamedTuple

from msgspec import Struct

from vorsorge.accounts import fund, reading
from vorsorge.accounts.domain.cases.divorce import DivorcePaid
from vorsorge.accounts.domain.cases.payout import VestedBenefitPaid
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.figures import Figures
from vorsorge.accounts.domain.position import Position, Relation
from vorsorge.accounts.domain.records import CivilStatus, Past
from vorsorge.accounts.domain.transactions import Destination
from vorsorge.accounts.domain.viewing import figures, walk_to
from vorsorge.books.payments.models import Creditor, Payable
from vorsorge.books.payroll.reports import UNKNOWN, ExitData, Gap, Item, Items, Particulars
from vorsorge.members import details
from vorsorge.members.models import Contact, Person
from vorsorge.rules.ages import Sex
from vorsorge.rules.calendar import add_years, year_start
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money


class OutgoingTransfer(Struct, frozen=True):
    event: int
    on: date
    divorce: bool
    amount: Money
    bvg_amount: Money


class Departure(NamedTuple):
    who: Particulars
    """Who gets the money."""
    data: ExitData
    ex_partner: Particulars | None
    key: str
    """The same for the same payment, and for no other in any fund."""
    creditor: Creditor | None = None


def transfers(person: Person) -> list[OutgoingTransfer]:
    """The member's payments that stay within the second pillar, the latest first."""
    return [each for each, _ in _transfers(person)]


def departure(person: Person, event: int | None = None) -> Departure:
    """By default of the latest transfer."""
    found = [each for each in _transfers(person) if event in (None, each[0].event)]
    if not found:
        raise Refusal(say("no such transfer to another institution is booked for this member"))
    (paid, key), rules = found[0], fund.current().rules
    state = reading.states_on([person.pk], year_start(paid.on.year), None)[person.pk]
    position = walk_to(state, rules, paid.on, whole_day=True).position
    member = _particulars(person, position.birth_date, position.sex)
    creditor = _creditor(person, paid)
    if paid.divorce:
        return Departure(_ex_spouse(position, paid.on), _of_divorce(paid), member, key, creditor)
    data = _of_exit(paid, figures(state, rules, paid.on), position)
    return Departure(member, data, None, key, creditor)


def _creditor(person: Person, paid: OutgoingTransfer) -> Creditor | None:
    owed = Payable.objects.filter(stream=person.pk, fact=paid.event, cancelled=False, amount__gt=0)
    creditors = [each.creditor for each in owed.select_related("creditor").order_by("pk")]
    if len({each and each.iban for each in creditors}) > 1:
        cause = say(
            "the payment is split between accounts, whose BVG shares the fund does not keep"
        )
        raise Refusal(cause)
    return creditors[-1] if creditors else None


def _transfers(person: Person) -> list[tuple[OutgoingTransfer, str]]:
    found = []
    for entry in reading.timeline(person):
        fact, row = entry.event, entry.row
        if isinstance(fact, VestedBenefitPaid | DivorcePaid) and not entry.reversed:
            divorce = isinstance(fact, DivorcePaid)
            if isinstance(fact, DivorcePaid) or fact.destination is not Destination.CASH:
                sums = sum(p.amount for p in fact.parts), sum(p.bvg_amount for p in fact.parts)
                paid = OutgoingTransfer(row.version, row.value_date, divorce, *sums)
                found.append((paid, bytes(row.hash).hex()))
    return sorted(found, key=lambda each: (each[0].on, each[0].event), reverse=True)


def _particulars(person: Person, born: date, sex: Sex | None) -> Particulars:
    contact = details.latest(Contact, [person.pk]).get(person.pk)
    names = person.ahv_number, person.last_name, person.first_name
    return Particulars(*names, born, sex, language=contact.language if contact else "")


def _ex_spouse(position: Position, day: date) -> Particulars:
    spouses = (Relation.SPOUSE, Relation.EX_SPOUSE)
    known = [each for each in position.dependants.values() if each.relation in spouses]
    if not (known := [each for each in known if each.person > 0]):
        raise Refusal(say("record the former spouse as a dependant by {day} first", day=day))
    last = max(known, key=lambda each: each.since)
    return _particulars(Person.objects.get(pk=last.person), last.birth_date, last.sex)


def _of_divorce(paid: OutgoingTransfer) -> ExitData:
    """The member's own past is none of the former spouse's."""
    other = Items(gap=Gap.NOT_APPLICABLE)
    return ExitData(
        divorce=True,
        on=paid.on,
        amount=paid.amount,
        bvg_amount=paid.bvg_amount,
        value_date=paid.on,
        benefit_at_50=Gap.NOT_APPLICABLE,
        benefit_at_marriage=Gap.NOT_APPLICABLE,
        withdrawals=other,
        buy_ins=other,
        pledges=other,
        divorces=other,
    )


def _of_exit(paid: OutgoingTransfer, found: Figures, position: Position) -> ExitData:
    past, records = found.pass_on, position.records
    # Unlike `past.unknown`, this does not lapse: the file lists buy-ins of any age.
    unknown = records.unknown(records.brought_on or paid.on)
    left = max(e.ended for e in position.employments.values() if e.ended and e.ended <= paid.on)

    def of_kind(kind: Kind) -> tuple[Item, ...]:
        own = (each for each in past.transfers if each.kind is kind)
        return tuple(Item(e.on, e.amount, e.bvg_amount, e.benefit_before) for e in own)

    def listed(items: tuple[Item, ...], *, known: bool) -> Items:
        return Items(items, complete=known) if items else Items(gap=Gap.NONE) if known else UNKNOWN

    def figure(amount: Money | None, *, applies: bool) -> Money | Gap:
        return (Gap.UNKNOWN if applies else Gap.NOT_APPLICABLE) if amount is None else amount

    buy_ins = tuple(Item(each.on, each.amount) for each in of_kind(Kind.BUY_IN))
    pledges = (Item(None, past.pledged),) if past.pledged else ()
    divorces = (Item(None, past.divorce_gap, past.divorce_gap_bvg),) if past.divorce_gap else ()
    notices = (Item(past.maintenance_notice),) if past.maintenance_notice else ()
    until = past.reservation_until if (past.reservation_until or left) > left else None
    return ExitData(
        divorce=False,
        on=left,
        amount=paid.amount,
        bvg_amount=paid.bvg_amount,
        value_date=paid.on,
        benefit_at_50=figure(past.benefit_at_50, applies=add_years(found.birth_date, 50) <= left),
        civil_status=past.civil_status,
        married_on=past.marriage_date,
        benefit_at_marriage=figure(
            past.benefit_at_marriage, applies=past.civil_status in (None, CivilStatus.MARRIED)
        ),
        withdrawals=listed(of_kind(Kind.HOME_WITHDRAWAL), known=Past.WITHDRAWN not in unknown),
        repayments=of_kind(Kind.HOME_REPAYMENT),
        buy_ins=listed(buy_ins, known=Past.BOUGHT_IN not in unknown),
        pledges=listed(pledges, known=Past.PLEDGED not in unknown),
        divorces=listed(divorces, known=Past.DIVORCE_GAP not in unknown),
        maintenance_notices=listed(notices, known=True),
        reserved=until is not None,
        reservation_until=until,
        disability_pct=found.disability_pct,
    )
