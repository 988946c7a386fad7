"""Builds a bank's files. Amounts are francs, and a debit is negative.

paid = entry("2025-02-10", pay("1250.00", invoice["reference"]), ref="E-1")
receive(fund, notification(paid))
receive(fund, statement(paid.total_only()))
"""

from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import count
from xml.sax.saxutils import escape

from tests.books.opening import IBAN

_ids = count(1)


def tag(path, *content):
    """Nothing, if there is no content."""
    text = "".join(str(each) for each in content if each)
    for name in reversed(path.split("/")) if text else ():
        text = f"<{name}>{text}</{name}>"
    return text


def _money(amount):
    side = "DBIT" if amount < 0 else "CRDT"
    return f'<Amt Ccy="CHF">{abs(amount):.2f}</Amt>' + tag("CdtDbtInd", side)


@dataclass(frozen=True)
class Transaction:
    amount: Decimal
    reference: str = ""
    ref: str = ""
    """The bank's own."""
    end_to_end_id: str = ""
    batch_id: str = ""
    party: str = "Beispiel AG"
    text: str = ""
    returned: bool = False

    def xml(self, version):
        role = "Dbtr" if self.amount > 0 else "Cdtr"
        ids = {"AcctSvcrRef": self.ref, "PmtInfId": self.batch_id, "EndToEndId": self.end_to_end_id}
        return tag(
            "TxDtls",
            tag("Refs", *(tag(*each) for each in ids.items())),
            _money(self.amount),
            tag(f"RltdPties/{role}/{'Pty/' * (version == '08')}Nm", escape(self.party)),
            tag(
                "RmtInf",
                tag("Ustrd", escape(self.text)),
                tag("Strd/CdtrRefInf/Ref", self.reference),
            ),
            tag("RtrInf/Rsn/Cd", self.returned and "AC04"),
        )


@dataclass(frozen=True)
class Entry:
    day: str
    transactions: tuple[Transaction, ...]
    ref: str = ""
    value_day: str = ""
    status: str = "BOOK"
    code: str = "VCOM"
    reversal: bool = False
    charges: Decimal = Decimal(0)
    """What the bank has taken off the booked amount."""
    batch_id: str = ""
    listed: bool = True

    @property
    def amount(self):
        return sum(each.amount for each in self.transactions) - self.charges

    def total_only(self, **changes):
        return replace(self, listed=False, **changes)

    def xml(self, version):
        family = tag("Fmly", tag("Cd", "RCDT"), tag("SubFmlyCd", self.code))
        batch = tag("Btch", tag("PmtInfId", self.batch_id), tag("NbOfTxs", len(self.transactions)))
        return tag(
            "Ntry",
            _money(self.amount),
            tag("RvslInd", str(self.reversal).lower()),
            tag("Sts/Cd" if version == "08" else "Sts", self.status),
            tag("BookgDt/Dt", self.day),
            tag("ValDt/Dt", self.value_day or self.day),
            tag("AcctSvcrRef", self.ref),
            tag("BkTxCd/Domn", tag("Cd", "PMNT"), family),
            self.charges and tag("Chrgs/Rcrd", _money(-self.charges), tag("ChrgInclInd", "true")),
            tag("NtryDtls", batch, *(t.xml(version) for t in self.transactions if self.listed)),
        )


def pay(amount, reference="", **details):
    return Transaction(Decimal(str(amount)), reference, **details)


def entry(day, *transactions, **details):
    return Entry(str(day), transactions, **details)


def notification(*entries, version="08", iban=IBAN):
    """A camt.054. Each has an id of its own."""
    return _document("054", "BkToCstmrDbtCdtNtfctn", "Ntfctn", version, iban, entries)


def statement(*entries, opening=0, first=None, last=None, number=None, version="08", iban=IBAN):
    """A camt.053, by default for the days of its entries."""
    opening, days = Decimal(str(opening)), sorted(each.day for each in entries)
    closing = opening + sum(each.amount for each in entries if each.status == "BOOK")
    balances = "".join(
        tag("Bal", tag("Tp/CdOrPrtry/Cd", code), _money(amount), tag("Dt/Dt", day))
        for code, amount, day in (
            ("OPBD", opening, first or days[0]),
            ("CLBD", closing, last or days[-1]),
        )
    )
    return _document("053", "BkToCstmrStmt", "Stmt", version, iban, entries, balances, number)


def _document(kind, outer, inner, version, iban, entries, balances="", number=None):
    id_, created = f"M-{next(_ids)}", tag("CreDtTm", "2026-12-20T06:00:00")
    head = tag("Id", id_), tag("ElctrncSeqNb", number), created, tag("Acct/Id/IBAN", iban)
    body = tag(inner, *head, balances, *(each.xml(version) for each in entries))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.{kind}.001.{version}">'
        f"{tag(outer, tag('GrpHdr', tag('MsgId', id_), created), body)}</Document>"
    ).replace("><Ntry>", ">\n<Ntry>")


def receive(fund, text, *options):
    return fund.json("import", "bank", fund.file("camt.xml", text), *options)
