"""From a former fund's exit data to a deposit, and to the past that comes with it."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import groupby

from msgspec.structs import replace

from vorsorge.accounts.domain.cases.divorce import DivorceReceived
from vorsorge.accounts.domain.cases.entry import TransferReceived
from vorsorge.accounts.domain.chart import Kind
from vorsorge.accounts.domain.records import Past, Records
from vorsorge.books.billing.deposits import may_be_the_same
from vorsorge.books.payroll.drafts import Draft, Known
from vorsorge.books.payroll.reports import ExitData, Gap, Item, Particulars
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, divide, swiss


def propose(draft: Draft, who: Particulars, data: ExitData, known: Known) -> None:
    if known.state is None or known.latest is None:
        draft.block(say("the fund has no member with this AHV number; the entry must come first"))
        return
    if who.birth_date is None:
        draft.flag(say("the file has no birth date to confirm the AHV number"))
    if (day := data.value_date) is None:
        draft.block(say("the value date is missing; give the day on which the money arrived"))
    if isinstance(data.bvg_amount, Gap):
        draft.block(say("the BVG share is missing; ask the former fund (Art. 15b BVV 2)"))
    if day is None or draft.obstacles:
        return

    kind = DivorceReceived if data.divorce else TransferReceived
    facts = known.state.facts
    booked = [(each.on, each.event.amount) for each in facts if isinstance(each.event, kind)]
    if same := [on for on, amount in booked if amount == data.amount]:
        cause = say(
            "{amount} is booked already, on {day}, and is not proposed again",
            amount=swiss(data.amount),
            day=same[0],
        )
        draft.flag(cause)
    elif data.amount:
        type_ = "divorce_in" if data.divorce else "transfer_in"
        where = {"employer": data.employer, "plan": data.plan}
        draft.add(type_, day, amount=data.amount, bvg_amount=data.bvg_amount, **where)
        for on, amount in (each for each in booked if may_be_the_same(each[1], data.amount)):
            cause = say(
                "{amount} is booked on {day}; check that this is other money",
                amount=swiss(amount),
                day=on,
            )
            draft.flag(cause)
    if not data.divorce:
        records = known.latest.records
        _figures(draft, day, data, records)
        _payments(draft, day, data, records)
        _restrictions(draft, day, data, records)


def _figures(draft: Draft, day: date, data: ExitData, records: Records) -> None:
    """They fill gaps, and replace nothing that the fund knows."""
    stated = _marriage(draft, data, records)
    if not isinstance(data.benefit_at_50, Gap) and records.benefit_at_50 is None:
        stated["benefit_at_50"] = data.benefit_at_50
    for item, listed, own in (
        (Past.WITHDRAWN, data.withdrawals, 0),
        (Past.BOUGHT_IN, data.buy_ins, 0),
        (Past.PLEDGED, data.pledges, records.pledged),
        (Past.DIVORCE_GAP, data.divorces, records.divorce_gap),
    ):
        if listed.gap is Gap.NONE and listed.complete and not (own or item in records.reported):
            stated[item.value] = 0
    if data.pledges.items:
        amounts = [each.amount for each in data.pledges.items]
        pledged = data.amount if None in amounts else sum(filter(None, amounts))
        stated["pledged"] = max(pledged, records.pledged)
        draft.flag(say("the benefit is pledged; get the pledgee and the amount confirmed"))
    if stated:
        draft.add("past", day, **stated)


def _marriage(draft: Draft, data: ExitData, records: Records) -> dict[str, object]:
    status, day, benefit = data.civil_status, data.married_on, data.benefit_at_marriage
    if (
        len({status, records.civil_status} - {None}) > 1
        or len({day, records.married_on} - {None}) > 1
    ):
        draft.flag(say("the fund has another civil status or day of marriage, which stays"))
    elif day and not isinstance(benefit, Gap) and records.benefit_at_marriage is None:
        return {"marriage_date": day, "benefit_at_marriage": benefit}
    elif day and records.married_on is None:
        return {"marriage_date": day}
    elif status and records.civil_status is None:
        return {"civil_status": status}
    return {}


def _payments(draft: Draft, day: date, data: ExitData, records: Records) -> None:
    """Those of a day that the fund knows are the same ones, as on a re-entry."""
    known = {(each.kind, each.on) for each in records.transfers}
    for each in outstanding(data.withdrawals.items, data.repayments):
        if (Kind.HOME_WITHDRAWAL, each.on) in known:
            draft.flag(say("the withdrawal of {day} is known; compare the amounts", day=each.on))
        else:
            details = {"withdrawn_bvg": each.bvg_amount, "withdrawn": each.amount}
            details["benefit_before_withdrawal"] = each.benefit_before
            draft.add("past", day, withdrawal_date=each.on, **details)
    for each in _by_day(data.buy_ins.items):
        if (Kind.BUY_IN, each.on) not in known:
            draft.add("past", day, buy_in_date=each.on, bought_in=each.amount)
    listed = (*data.withdrawals.items, *data.repayments, *data.buy_ins.items)
    lacking = any(each.on is None or each.amount is None for each in listed)
    if lacking or any(each.in_doubt for each in (data.withdrawals, data.buy_ins, data.pledges)):
        draft.flag(
            say("withdrawals, buy-ins or pledges are not known in full; ask the former fund")
        )
    if data.divorces.items:
        draft.flag(say("a divorce is reported; record by hand what may be bought back"))


def _restrictions(draft: Draft, day: date, data: ExitData, records: Records) -> None:
    until = data.reservation_until
    if until and until >= day and until != records.reservation_until:
        draft.add("health_reservation", day, end_date=until)
    elif data.reserved and until is None:
        draft.flag(say("a health reservation is reported without its end"))
    if data.disability_pct:
        draft.flag(say("the member is unable to work, or disabled"))
    if data.maintenance_notices.items and not records.maintenance_notice:
        draft.add("maintenance_notice", day)
        draft.flag(say("a cantonal office has reported unpaid maintenance (Art. 40 BVG)"))


def outstanding(withdrawals: Iterable[Item], repayments: Iterable[Item]) -> list[Item]:
    """What is left of each withdrawal. A repayment goes to the oldest first."""
    left = list(_by_day(withdrawals))
    for repaid in _by_day(repayments):
        rest, bvg_rest = repaid.amount or 0, repaid.bvg_amount
        for index, each in enumerate(left):
            if part := min(rest, each.amount or 0):
                bvg_part = None if bvg_rest is None else divide(bvg_rest * part, rest)
                left[index] = _reduced(each, part, bvg_part)
                rest, bvg_rest = rest - part, bvg_rest and bvg_rest - (bvg_part or 0)
    return left


def _reduced(withdrawal: Item, amount: Money, bvg_amount: Money | None) -> Item:
    rest, bvg = (withdrawal.amount or 0) - amount, None
    if withdrawal.bvg_amount is not None and bvg_amount is not None:
        bvg = min(max(withdrawal.bvg_amount - bvg_amount, 0), rest)
    return replace(withdrawal, amount=rest, bvg_amount=bvg if rest else 0)


def _by_day(items: Iterable[Item]) -> Iterator[Item]:
    """Added up, since the ledger takes two equal payments of one day for the same one."""
    usable = [each for each in items if each.on and each.amount]
    for day, group in groupby(sorted(usable, key=lambda e: e.on or date.min), lambda e: e.on):
        same = list(group)
        shares = [each.bvg_amount for each in same]
        bvg = None if None in shares else sum(filter(None, shares))
        before = max((e.benefit_before for e in same if e.benefit_before), default=None)
        yield Item(day, sum(each.amount or 0 for each in same), bvg, before)
