"""Writes BVG Exchange exit data (FZL 1.5), unvalidated: no schema is at hand.

What the sample shows no element for is marked as incomplete, and never made up.
"""

from datetime import date
from typing import Final, NamedTuple
from uuid import NAMESPACE_URL, uuid5

from vorsorge.books.payroll.departures import Departure
from vorsorge.books.payroll.reports import UNKNOWN, ExitData, Gap, Item, Items, Particulars
from vorsorge.books.setup import Holder
from vorsorge.exchange import xml
from vorsorge.exchange.payroll import fzl
from vorsorge.exchange.xml import Element, add
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, percent, plain

_PAYMENT: Final = "http://www.chaeis.ch/xsd/Zahlungsverkehr-1.1"
_GAPS: Final = {gap: name for name, gap in fzl.GAPS.items()}
_SEXES: Final = {sex: name for name, sex in fzl.SEXES.items()}
_STATUSES: Final = {status: name for name, status in fzl.STATUSES.items()}


class Receiver(NamedTuple):
    name: str
    iban: str
    uid: str = ""


def write(departure: Departure, sender: Holder, receiver: Receiver, today: date) -> bytes:
    root, data = xml.document("UEBERTRAGUNG", fzl.NAMESPACE, zah=_PAYMENT), departure.data
    add(root, "DATUM", today)
    add(root, "IDENT", uuid5(NAMESPACE_URL, repr((departure.key, data, *receiver))))
    add(root, "BVG_KONFORM", "true")
    street = f"{sender.street} {sender.house_number}"
    texts = {"NAME": sender.name, "STRASSE": street, "PLZ": sender.postcode, "ORT": sender.town}
    _texts(add(root, "ABSENDER"), **texts)
    _texts(add(root, "EMPFAENGER"), UID=receiver.uid, NAME=receiver.name)

    record = add(root, "FZL_MIT_EINZELZAHLUNG/FZL")
    _insured(add(record, "PERSON_AHV"), departure.who, data)
    _benefit(add(record, "LEISTUNGS_DATEN"), data, departure.ex_partner)
    payment = add(record, "zah:ZAHLUNG")
    _texts(payment, IBAN=receiver.iban, VALUTADATUM=data.value_date, BETRAG=plain(data.amount))
    return xml.serialised(root)


def omissions(data: ExitData) -> list[str]:
    """What the next institution must be told in another way."""
    causes = (
        (data.pledges, say("the pledge lacks its amount and its pledgee; report them by letter")),
        (data.divorces, say("what a divorce took is not in the file; report it by letter")),
        (
            data.maintenance_notices,
            say("the maintenance notice lacks its office; forward the notice itself"),
        ),
    )
    return [cause for listed, cause in causes if listed.items]


def _texts(parent: Element, **texts: object) -> None:
    for name, text in texts.items():
        if text:
            add(parent, name, text)


def _day(parent: Element, day: date | None) -> None:
    add(parent, "DATUM" if day else "DATUM_UNBEKANNT", day)


def _figure(parent: Element, name: str, value: Money | Gap | None) -> None:
    if value is None or isinstance(value, Gap):
        add(parent, f"{name}/{_GAPS[value or Gap.UNKNOWN]}")
    else:
        add(parent, f"{name}/BETRAG", plain(value))


def _person(parent: Element, who: Particulars) -> None:
    _texts(parent, GESCHLECHT=_SEXES[who.sex], VORNAME=who.first_name, NACHNAME=who.last_name)
    _day(add(parent, "GEBURTSDATUM"), who.birth_date)
    add(parent, "AHV_NUMMER", who.ahv_number)


def _insured(parent: Element, who: Particulars, data: ExitData) -> None:
    _person(parent, who)
    if data.disability_pct is None:
        add(parent, "INVALIDITAET/UNBEKANNT")
    else:
        add(parent, "INVALIDITAET/GRAD", percent(data.disability_pct))
    reservation = add(parent, "GESUNDHEITS_VORBEHALT")
    if data.reserved:
        _day(add(reservation, "BEGINN"), None)
        _day(add(reservation, "ENDE"), data.reservation_until)
    else:
        add(reservation, "UNBEKANNT" if data.reserved is None else "KEINER")
    name = _STATUSES[data.civil_status] if data.civil_status else "UNBEKANNT"
    status = add(parent, f"ZIVILSTAND/{name}")
    if name == "VERHEIRATET":
        _day(status, data.married_on)
    _texts(parent, KORRESPONDENZ_SPRACHE=who.language)


def _benefit(parent: Element, data: ExitData, ex_partner: Particulars | None) -> None:
    if ex_partner:
        reason = add(parent, "UEBERTRAGUNGSGRUND/FZL_AUS_SCHEIDUNG")
        _day(reason, data.on)
        _person(add(reason, "EX_PARTNER"), ex_partner)
    else:
        add(parent, "UEBERTRAGUNGSGRUND/AUSTRITT", data.on)
    add(parent, "FREIZUEGIGKEITSLEISTUNG", plain(data.amount))
    _figure(parent, "ANTEIL_BVG", data.bvg_amount)
    _figure(parent, "ERSTMALS_MITGETEILTE_FZL", Gap.NOT_APPLICABLE if data.divorce else None)
    _figure(parent, "BEI_ALTER_50", data.benefit_at_50)
    _figure(parent, "BEI_HEIRAT", data.benefit_at_marriage)
    _list(parent, "SCHEIDUNG", UNKNOWN if data.divorces.items else data.divorces)
    home = _list(parent, "WEF", data.withdrawals)
    for each in data.withdrawals.items:
        _figure(_payment(home, "VORBEZUG", each), "FZL_BEI_WEF", each.benefit_before)
    for each in data.repayments:
        _payment(home, "RUECKZAHLUNG", each)
    bought = _list(parent, "EINKAEUFE", data.buy_ins)
    for each in data.buy_ins.items:
        _texts(one := add(bought, "EINKAUF"), BETRAG=plain(each.amount or 0), DATUM=each.on)
        _figure(one, "ZINS", None)
    _pledges(parent, data.pledges)
    notices = add(parent, "INKASSOHILFE_MELDUNGEN")
    for each in data.maintenance_notices.items:
        _day(add(notices, "INKASSOHILFE_MELDUNG"), each.on)
    if gap := data.maintenance_notices.gap:
        add(notices, _GAPS[gap])


def _list(parent: Element, name: str, items: Items) -> Element:
    element = add(parent, name, datenVollstaendig=str(items.complete).lower())
    if items.gap:
        add(element, _GAPS[items.gap])
    return element


def _pledges(parent: Element, pledges: Items) -> None:
    """The sample has only a pledge of the whole benefit, which at least stops a payout."""
    listed = _list(parent, "VERPFAENDUNGEN", Items(complete=False) if pledges.items else pledges)
    for each in pledges.items:
        _day(add(listed, "SUKZESSIV_VERPFAENDUNG"), each.on)


def _payment(parent: Element, name: str, item: Item) -> Element:
    element = add(parent, name)
    add(element, "BETRAG", plain(item.amount or 0))
    _figure(element, "BETRAG_BVG", item.bvg_amount)
    _day(element, item.on)
    return element
