"""Payment orders as pain.001.001.09, under the Swiss Payment Standards 2025."""

from collections.abc import Sequence
from typing import Final

from django.utils import timezone

from vorsorge.books.payments.bundles import Party
from vorsorge.books.payments.filing import Batch, Order, Transfer
from vorsorge.exchange import xml
from vorsorge.exchange.swiss_text import swiss_text
from vorsorge.members import banking
from vorsorge.rules.money import plain

NAMESPACE: Final = "urn:iso:std:iso:20022:tech:xsd:pain.001.001.09"

_ADDRESS: Final = (("StrtNm", 70), ("BldgNb", 16), ("PstCd", 16), ("TwnNm", 35), ("Ctry", 2))


def write(order: Order) -> bytes:
    root = xml.document("Document", NAMESPACE)
    message = xml.add(root, "CstmrCdtTrfInitn")
    header = xml.add(message, "GrpHdr")
    xml.add(header, "MsgId", order.message_id)
    xml.add(header, "CreDtTm", timezone.localtime(order.created_at).isoformat(timespec="seconds"))
    _totals(header, [each for batch in order.batches for each in batch.transfers])
    xml.add(header, "InitgPty/Nm", swiss_text(order.debtor.name, 70))
    for batch in order.batches:
        _batch(xml.add(message, "PmtInf"), batch, order.debtor)
    return xml.serialised(root)


def _totals(parent: xml.Element, transfers: Sequence[Transfer]) -> None:
    xml.add(parent, "NbOfTxs", str(len(transfers)))
    xml.add(parent, "CtrlSum", plain(sum(each.amount for each in transfers)))


def _batch(element: xml.Element, batch: Batch, debtor: Party) -> None:
    xml.add(element, "PmtInfId", batch.id)
    xml.add(element, "PmtMtd", "TRF")
    xml.add(element, "BtchBookg", "true")
    _totals(element, batch.transfers)
    if batch.pensions:
        xml.add(element, "PmtTpInf/CtgyPurp/Cd", "PENS")
    xml.add(element, "ReqdExctnDt/Dt", batch.execute_on.isoformat())
    _party(element, "Dbtr", debtor)
    bank = xml.add(element, "DbtrAgt/FinInstnId")
    if debtor.bic:
        xml.add(bank, "BICFI", debtor.bic)
    else:
        member = xml.add(bank, "ClrSysMmbId")
        xml.add(member, "ClrSysId/Cd", "CHBCC")
        xml.add(member, "MmbId", debtor.iban[4:9])
    for transfer in batch.transfers:
        _transfer(xml.add(element, "CdtTrfTxInf"), transfer)


def _transfer(element: xml.Element, transfer: Transfer) -> None:
    ids, creditor = xml.add(element, "PmtId"), transfer.creditor
    xml.add(ids, "InstrId", transfer.end_to_end_id)
    xml.add(ids, "EndToEndId", transfer.end_to_end_id)
    xml.add(element, "Amt/InstdAmt", plain(transfer.amount), Ccy="CHF")
    if not banking.is_domestic(creditor.iban):
        xml.add(element, "CdtrAgt/FinInstnId/BICFI", creditor.bic)
    _party(element, "Cdtr", creditor)
    message = swiss_text(creditor.message, 140)
    if not creditor.reference:
        xml.add(element, "RmtInf/Ustrd", message)
        return
    structured = xml.add(element, "RmtInf/Strd")
    reference = xml.add(structured, "CdtrRefInf")
    if banking.is_qr(creditor.iban):
        xml.add(reference, "Tp/CdOrPrtry/Prtry", "QRR")
    else:
        xml.add(reference, "Tp/CdOrPrtry/Cd", "SCOR")
    xml.add(reference, "Ref", creditor.reference)
    xml.add(structured, "AddtlRmtInf", message)


def _party(parent: xml.Element, role: str, party: Party) -> None:
    element = xml.add(parent, role)
    xml.add(element, "Nm", swiss_text(party.name, 70))
    address = xml.add(element, "PstlAdr")
    for (tag, longest), part in zip(_ADDRESS, party.address, strict=True):
        if part:
            xml.add(address, tag, swiss_text(part, longest))
    xml.add(parent, f"{role}Acct/Id/IBAN", party.iban)
