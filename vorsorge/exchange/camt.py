"""Reads a bank's statements (camt.053) and notifications (camt.054), in versions .04 and .08."""

import re
from datetime import date
from pathlib import Path
from typing import Final

from msgspec.structs import replace

from vorsorge.books.bank import importing
from vorsorge.books.bank.importing import Imported
from vorsorge.books.bank.notices import Balance, Booking, Item, Nature, Notice
from vorsorge.exchange import xml
from vorsorge.exchange.tables.cells import quoted
from vorsorge.exchange.xml import Node
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import Money, swiss

_ISO: Final = "urn:iso:std:iso:20022:tech:xsd:"
_MESSAGES: Final = {
    f"{_ISO}camt.{number}.001.{version}": parts
    for number, parts in (
        ("053", ("BkToCstmrStmt", "Stmt")),
        ("054", ("BkToCstmrDbtCdtNtfctn", "Ntfctn")),
    )
    for version in ("04", "08")
}
_SIGNS: Final = {"CRDT": 1, "DBIT": -1}
_CHARGES: Final = {"CHRG", "FEES", "COMM", "INTR"}
_RETURNS: Final = {"RRTN", "ARET"}
_YEARS: Final = range(1985, 2201)
_LONGEST_ID: Final = 70  # twice what the schema allows
_LONGEST_TEXT: Final = 700


def import_file(source: Path | bytes, actor: str, *, dry_run: bool = False) -> Imported:
    return importing.record(read(source), actor, dry_run=dry_run)


def read(source: Path | bytes) -> list[Notice]:
    root = xml.read(source, say("a bank statement"), ["Document"])
    if root.namespace not in _MESSAGES:
        raise Refusal(
            say(
                "the file is {kind!s}; only camt.053 and camt.054 are read, in .001.04 and .001.08",
                kind=quoted(root.namespace.removeprefix(_ISO)),
            )
        )
    outer, inner = _MESSAGES[root.namespace]
    message = root.one(outer)
    if re.search(r"(^|/)TEST$", message.text("GrpHdr/AddtlInf"), re.IGNORECASE):
        raise Refusal(say("the bank has marked this file as a test"))
    if not (parts := message.all(inner)):
        raise message.refusal(say("{name} is missing", name=inner))
    return [_notice(each) for each in parts]


def _notice(node: Node) -> Notice:
    amounts = node.all("Bal/Amt") + node.all("Ntry/Amt")
    currency = node.text("Acct/Ccy") or (amounts[0].attribute("Ccy") if amounts else "") or "CHF"
    iban = _id(node, "Acct/Id/IBAN") or node.required("Acct/Id/Othr/Id")
    notice = Notice(id=_id(node, "Id"), iban=iban.upper(), currency=currency.upper())
    if notice.currency != "CHF":
        return notice
    entries = node.all("Ntry")
    booked = [_booking(each) for each in entries if _is_booked(each)]
    notice = replace(
        notice,
        bookings=tuple(each for each in booked if each.items),
        pending=len(entries) - len(booked),
    )
    if node.name == "Ntfctn":
        return notice
    opening, closing = _balances(node)
    if (reached := opening.amount + sum(each.amount for each in booked)) != closing.amount:
        raise node.refusal(
            say(
                "the opening balance and the entries come to {sum}, but it closes with {stated}",
                sum=swiss(reached),
                stated=swiss(closing.amount),
            )
        )
    return replace(notice, opening=opening, closing=closing, sequence=_count(node, "ElctrncSeqNb"))


def _balances(node: Node) -> tuple[Balance, Balance]:
    """A page of a long statement opens or closes with an interim balance."""

    def of_type(*codes: str) -> list[Balance]:
        return [
            Balance(_day(each.one("Dt")), _signed(each, each.one("Amt")))
            for code in codes
            for each in node.all("Bal")
            if each.text("Tp/CdOrPrtry/Cd") == code
        ]

    found = of_type("OPBD", "PRCD")[:1] + of_type("ITBD") + of_type("CLBD")
    if len(found) < 2:
        raise node.refusal(say("the opening or the closing balance is missing"))
    return found[0], found[-1]


def _is_booked(entry: Node) -> bool:
    if entry.find("Sts/Prtry"):
        return False
    status = entry.text("Sts/Cd") or entry.required("Sts")
    if status not in ("BOOK", "PDNG", "INFO", "FUTR"):
        raise entry.one("Sts").refusal(say("{cell} is not known here", cell=quoted(status)))
    return status == "BOOK"


def _booking(entry: Node) -> Booking:
    amount, details = _signed(entry, entry.one("Amt")), entry.all("NtryDtls/TxDtls")
    counts = [
        _count(each, "Btch/NbOfTxs") or len(each.all("TxDtls")) for each in entry.all("NtryDtls")
    ]
    is_total = sum(counts) > 1 >= len(details)
    if len(details) > 1 and sum(counts) != len(details):
        raise entry.refusal(
            say(
                "it announces {count} transactions, and lists {listed}",
                count=sum(counts),
                listed=len(details),
            )
        )
    items = [_item(entry, each, alone=len(details) == 1) for each in details or [entry]]
    if difference := amount - sum(each.amount for each in items):
        if difference not in (_included(entry), sum(map(_included, details))):
            raise entry.refusal(
                say(
                    "its transactions come to {sum}, but it is booked with {stated}",
                    sum=swiss(amount - difference),
                    stated=swiss(amount),
                )
            )
        items.append(Item(amount=difference, nature=Nature.CHARGES))
    first = items[0]
    named = first.reference or first.end_to_end_id or first.party or (details and _text(details[0]))
    booked_on = _day(entry.find("BookgDt") or entry.find("ValDt") or entry.one("BookgDt"))
    return Booking(
        bank_reference=_id(entry, "AcctSvcrRef"),
        booked_on=booked_on,
        value_on=_day(value) if (value := entry.find("ValDt")) else booked_on,
        items=tuple(each for each in items if each.amount),
        itemised=len(items) > 1 or (bool(named) and not is_total),
    )


def _item(entry: Node, node: Node, *, alone: bool) -> Item:
    """`node` is the entry itself if that has no details."""
    stated = [each for path in ("Amt", "AmtDtls/TxAmt/Amt") if (each := node.find(path))]
    in_francs = [each for each in stated if each.attribute("Ccy") == "CHF"]
    # The bank may give a single transaction in the currency in which it was sent.
    figure = next(iter(in_francs), entry.one("Amt") if alone else None) or node.one("Amt")
    amount = _signed(node if node.find("CdtDbtInd") else entry, figure)
    nature = _nature(entry, node)
    role = "Dbtr" if (amount > 0) != (nature is Nature.REVERSAL) else "Cdtr"
    references = {each.text() for each in node.all("RmtInf/Strd/CdtrRefInf/Ref")}
    reference = "".join(references.pop().upper().split()) if len(references) == 1 else ""
    batch = next(iter(entry.all("NtryDtls/Btch")), None) if alone or node is entry else None
    return Item(
        amount=amount,
        nature=nature,
        bank_reference=_id(node, "Refs/AcctSvcrRef"),
        reference=reference[:_LONGEST_ID],
        end_to_end_id=_id(node, "Refs/EndToEndId"),
        batch_id=_id(node, "Refs/PmtInfId") or (_id(batch, "PmtInfId") if batch else ""),
        message_id=_id(node, "Refs/MsgId") or (_id(batch, "MsgId") if batch else ""),
        party=xml.clean(_party(node, role) or _party(node, "Dbtr"), _LONGEST_TEXT),
        iban=_id(node, f"RltdPties/{role}Acct/Id/IBAN"),
        text=xml.clean(
            " ".join([*sorted(references), _text(node)]).strip() or entry.text("AddtlNtryInf"),
            _LONGEST_TEXT,
        ),
    )


def _nature(entry: Node, node: Node) -> Nature:
    codes = {each.text("BkTxCd/Domn/Fmly/SubFmlyCd") for each in (entry, node)}
    if codes & _CHARGES:
        return Nature.CHARGES
    reversed_ = entry.find("RvslInd") and entry.boolean("RvslInd")
    return (
        Nature.REVERSAL if reversed_ or codes & _RETURNS or node.find("RtrInf") else Nature.ORDINARY
    )


def _party(node: Node, role: str) -> str:
    return node.text(f"RltdPties/{role}/Nm") or node.text(f"RltdPties/{role}/Pty/Nm")


def _text(node: Node) -> str:
    paths = ("RmtInf/Ustrd", "RmtInf/Strd/AddtlRmtInf", "RtrInf/Rsn/Cd", "RtrInf/AddtlInf")
    texts = (each.text() for path in paths for each in node.all(path))
    # PostFinance puts codes such as ?REJECT?0 there.
    return " ".join(text for text in texts if text and not re.fullmatch(r"\?\w+\?\d+", text))


def _included(node: Node) -> Money:
    """The charges that the bank has taken within the booked amount."""
    return sum(
        _signed(each, each.one("Amt")) if each.find("CdtDbtInd") else -each.money("Amt")
        for each in node.all("Chrgs/Rcrd")
        if each.find("ChrgInclInd") and each.boolean("ChrgInclInd")
    )


def _signed(holder: Node, figure: Node) -> Money:
    if (currency := figure.attribute("Ccy")) != "CHF":
        raise figure.refusal(say("the currency is {cell}, not CHF", cell=quoted(currency)))
    if (amount := figure.money()) < 0:
        raise figure.refusal(say("{value} is negative", value=swiss(amount)))
    if (side := holder.required("CdtDbtInd")) not in _SIGNS:
        raise holder.one("CdtDbtInd").refusal(say("{cell} is not known here", cell=quoted(side)))
    return _SIGNS[side] * amount


def _day(node: Node) -> date:
    day = node.day("DtTm" if node.find("DtTm") else "Dt")
    if day.year not in _YEARS:
        raise node.refusal(say("{value} is not a plausible date", value=day))
    return day


def _count(node: Node, path: str) -> int | None:
    if (text := node.text(path)) and not re.fullmatch("[0-9]{1,18}", text):
        raise node.one(path).refusal(say("{cell} is not known here", cell=quoted(text)))
    return int(text) if text else None


def _id(node: Node, path: str) -> str:
    text = xml.clean(node.text(path), _LONGEST_ID)
    return "" if text.upper() in ("NOTPROVIDED", "NONREF") else text
