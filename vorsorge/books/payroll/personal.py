"""Whether a report means the person that the fund knows, and what it tells of their life."""

from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.books.payroll.drafts import Draft, Known
from vorsorge.books.payroll.reports import Employed, Occasion, Particulars
from vorsorge.members.spelling import words
from vorsorge.rules.language import say


def identify(draft: Draft, who: Particulars, known: Known) -> None:
    if who.ahv_number is None:
        draft.block(say("a valid AHV number is missing; find it out and add it"))
    if known.names and words(" ".join(known.names)) != words(f"{who.last_name} {who.first_name}"):
        draft.flag(say("the fund knows this AHV number under another name, which stays"))
    if position := known.latest:
        if who.birth_date not in (None, position.birth_date):
            draft.block(say("this AHV number has the birth date {day}", day=position.birth_date))
        if who.sex not in (None, position.sex):
            draft.flag(say("the fund has another sex for this AHV number, which stays"))


def civil_status(draft: Draft, report: Employed, known: Known) -> None:
    status, since, position = report.civil_status, report.civil_status_since, known.latest
    old = position.records.civil_status if position else None
    entries = [each.date for each in draft.transactions if each.type == "entry"]
    entries += [each.since for each in position.employments.values()] if position else []
    if status in (None, old) or not entries:
        return
    married = status is CivilStatus.MARRIED
    as_member = since if since and since > min(entries) else None
    day = as_member or max(min(each.on for each in report.notices), min(entries))
    if (then := known.during(day)) and then.records.civil_status is status:
        return  # the fund's is the newer one
    if old is not None and not (married and since):
        draft.flag(
            say("the civil status differs from the fund's, and decides on a spouse's rights")
        )
    elif old is not None and old is not CivilStatus.SINGLE:
        draft.flag(say("the fund knows of a marriage that has ended; check that this is a new one"))
    if married and as_member:
        draft.add("marriage", day)
    elif married and since:
        draft.add("past", day, marriage_date=since)
    else:
        draft.add("civil_status", day, civil_status=status)


def address(draft: Draft, who: Particulars, report: Employed, known: Known) -> None:
    """Members tell the fund of a move themselves, so a list of salaries only fills a gap."""
    if who.address in (None, known.address):
        return
    occasions = {each.occasion for each in report.notices if not each.implied}
    if known.address is None or occasions & {Occasion.ENTRY, Occasion.ADDRESS}:
        draft.moves = True
    elif occasions - {Occasion.SALARY}:
        draft.moves = True
        draft.flag(say("no move is reported, but the address differs and would replace the fund's"))
