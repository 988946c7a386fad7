"""Reads BVG Exchange exit data (FZL). No schema is at hand: this follows one sample of 1.5."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Final

from stdnum import iban
from stdnum.ch import uid

from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.books.payroll.reports import (
    UNKNOWN,
    Delivery,
    ExitData,
    Gap,
    Item,
    Items,
    Line,
    Particulars,
)
from vorsorge.exchange import xml
from vorsorge.exchange.payroll import values
from vorsorge.exchange.tables.cells import quoted
from vorsorge.exchange.xml import Node
from vorsorge.rules.ages import Sex
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import LANGUAGES, say
from vorsorge.rules.money import Money, swiss

NAMESPACE: Final = "http://exchange.aeis.ch/xsd/FZL-1.5"
GAPS: Final = {"UNBEKANNT": Gap.UNKNOWN, "NA": Gap.NOT_APPLICABLE, "KEINE": Gap.NONE}
SEXES: Final[Mapping[str, Sex | None]] = {"maennlich": "m", "weiblich": "f", "": None}
STATUSES: Final = {
    "LEDIG": CivilStatus.SINGLE,
    "VERHEIRATET": CivilStatus.MARRIED,
    "GESCHIEDEN": CivilStatus.DIVORCED,
    "VERWITWET": CivilStatus.WIDOWED,
}
_VERSION: Final = re.compile(r"http://exchange\.aeis\.ch/xsd/FZL-(1\.[0-9]{1,2})")


def delivery(source: Path | bytes, fund_uid: str | None = None) -> Delivery:
    root, remarks = xml.read(source, say("BVG Exchange exit data"), ["UEBERTRAGUNG"]), list[str]()
    if not (version := _VERSION.fullmatch(root.namespace)):
        cause = say(
            "the exit data is not FZL 1: its namespace is {name}", name=quoted(root.namespace)
        )
        raise Refusal(cause)
    if root.namespace != NAMESPACE:
        remarks.append(say("version {name} is read as if it were 1.5", name=version[1]))
    if receiver := root.find("EMPFAENGER/UID"):
        if not uid.is_valid(number := receiver.text()) or not number.strip("CHE-.0"):
            remarks.append(receiver.located(say("this is no valid UID")))
        elif fund_uid and uid.compact(number) != uid.compact(fund_uid):
            raise receiver.refusal(say("the exit data is addressed to another institution"))
    records = [each for group in root.children() for each in group.all("FZL")]
    lines = tuple(_line(each, remarks) for each in records)
    if not lines:
        raise root.refusal(say("{name} is missing", name="FZL"))
    return Delivery(
        f"FZL {version[1]}",
        lines,
        sender=values.text(root, "ABSENDER/NAME", required=True),
        request_id=values.text(root, "IDENT", required=True),
        remarks=tuple(remarks),
    )


def _line(record: Node, remarks: list[str]) -> Line:
    person, data = record.one("PERSON_AHV"), record.one("LEISTUNGS_DATEN")
    language = person.text("KORRESPONDENZ_SPRACHE")
    who = Particulars(
        values.ahv_number(person, "AHV_NUMMER", remarks),
        values.text(person, "NACHNAME", required=True),
        values.text(person, "VORNAME"),
        values.any_day(person, "GEBURTSDATUM/DATUM"),
        values.one_of(person, "GESCHLECHT", SEXES),
        language=language if language in LANGUAGES else "",
    )
    reason = data.one("UEBERTRAGUNGSGRUND")
    divorce = reason.find("FZL_AUS_SCHEIDUNG")
    amount = values.amount(data, "FREIZUEGIGKEITSLEISTUNG")
    payment = _payment(record, amount, remarks)
    days = (values.any_day(payment, name) for name in ("VALUTADATUM", "BUCHUNGSDATUM") if payment)
    reservation = {each.name for each in _inside(person, "GESUNDHEITS_VORBEHALT")}
    statuses = [STATUSES.get(each.name) for each in _inside(person, "ZIVILSTAND")]
    bvg_amount = _figure(data, "ANTEIL_BVG")
    report = ExitData(
        divorce=divorce is not None,
        on=values.day(divorce, "DATUM") if divorce else values.day(reason, "AUSTRITT"),
        amount=amount,
        bvg_amount=0 if bvg_amount is Gap.NONE else bvg_amount,
        value_date=next(filter(None, days), None),
        benefit_at_50=_figure(data, "BEI_ALTER_50"),
        civil_status=next(iter(statuses), None),
        married_on=values.any_day(person, "ZIVILSTAND/VERHEIRATET/DATUM"),
        benefit_at_marriage=_figure(data, "BEI_HEIRAT"),
        withdrawals=_items(data, "WEF", but="RUECKZAHLUNG"),
        repayments=tuple(map(_item, data.all("WEF/RUECKZAHLUNG"))),
        buy_ins=_items(data, "EINKAEUFE"),
        pledges=_items(data, "VERPFAENDUNGEN"),
        divorces=_items(data, "SCHEIDUNG"),
        maintenance_notices=_items(data, "INKASSOHILFE_MELDUNGEN"),
        reserved=None if reservation <= {"UNBEKANNT"} else not reservation <= {"KEINER", *GAPS},
        reservation_until=values.any_day(person, "GESUNDHEITS_VORBEHALT/ENDE/DATUM"),
        disability_pct=values.percentage(person, "INVALIDITAET/GRAD"),
    )
    return Line(who, report)


def _payment(record: Node, amount: Money, remarks: list[str]) -> Node | None:
    """It has a namespace with a version of its own."""
    payment = next((each for each in record.children() if each.name == "ZAHLUNG"), None)
    if payment and payment.text("IBAN") and not iban.is_valid(payment.text("IBAN")):
        remarks.append(payment.one("IBAN").located(say("this is no valid IBAN")))
    if payment and payment.find("BETRAG") and payment.money("BETRAG") != amount:
        cause = say("the payment differs from the benefit of {amount}", amount=swiss(amount))
        raise payment.one("BETRAG").refusal(cause)
    return payment


def _inside(node: Node, path: str) -> list[Node]:
    found = node.find(path)
    return [each for each in found.children() if each.namespace == node.namespace] if found else []


def _figure(node: Node, path: str) -> Money | Gap:
    if node.find(f"{path}/BETRAG"):
        return values.amount(node, f"{path}/BETRAG")
    return next((GAPS[e.name] for e in _inside(node, path) if e.name in GAPS), Gap.UNKNOWN)


def _items(data: Node, path: str, but: str = "") -> Items:
    """Whatever a list holds counts as one of its items, so that none is passed over."""
    if not (inside := _inside(data, path)):
        return UNKNOWN
    complete = data.one(path).attribute("datenVollstaendig") not in ("false", "0")
    if items := tuple(_item(each) for each in inside if each.name not in (*GAPS, but)):
        return Items(items, complete=complete)
    gap = GAPS.get(inside[0].name, Gap.UNKNOWN)
    return UNKNOWN if gap is Gap.UNKNOWN else Items(gap=gap, complete=complete)


def _item(node: Node) -> Item:
    def known(path: str) -> Money | None:
        return values.amount(node, path) if node.find(path) else None

    amounts = known("BETRAG"), known("BETRAG_BVG/BETRAG"), known("FZL_BEI_WEF/BETRAG")
    return Item(values.any_day(node, "DATUM"), *amounts)
