"""Swissdec ELM 4 and 5, domain BVG: the file as a whole, and which part of it is this fund's."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Final

from vorsorge.books.payroll.reports import Delivery
from vorsorge.exchange import xml
from vorsorge.exchange.payroll import elm_people, values
from vorsorge.exchange.tables.cells import key, quoted
from vorsorge.exchange.xml import Node
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

VERSIONS: Final = {"20130514": "ELM 4", "20200220": "ELM 5"}
_ROOTS: Final = ("DeclareSalary", "DeclareSalaryConsumer")
_PARTS: Final = ("", "Container", "ServiceTypes", "ConsumerContainer", "ConsumerServiceTypes")
_SALARIES: Final = "Staff/Person/BVG-LPP-Salaries/BVG-LPP-Salary"


@dataclass(frozen=True)
class Message:
    version: str
    request: Node
    distributor: Node | None

    @property
    def company(self) -> Node:
        return self.request.one("SalaryDeclaration/Company")

    @property
    def name(self) -> str:
        return values.text(self.company, "CompanyDescription/Name/HR-RC-Name", required=True)

    @property
    def uid(self) -> str:
        uid = self.company.find("CompanyDescription/UID-BFS")
        return (uid.text() or uid.text("UID")) if uid else ""

    @property
    def institutions(self) -> list[Node]:
        """The distributor may have moved them into its own part."""
        own = self.distributor.all("Institutions/BVG-LPP") if self.distributor else []
        return self.company.all("Institutions/BVG-LPP") or own

    def contracts(self, number: str) -> list[Node]:
        """The institutions that have this number as their contract's, or else as the customer's."""
        for name in ("ContractIdentity", "CustomerIdentity") if number else ():
            if found := [e for e in self.institutions if key(e.text(name)) == key(number)]:
                return found
        return []


def read(source: Path | bytes) -> Message:
    root = xml.read(source, say("a salary declaration"), (*_ROOTS, "Envelope"))
    if root.name == "Envelope":
        inner = [each for each in root.one("Body").children() if each.name in _ROOTS]
        if len(inner) != 1:
            raise root.refusal(say("the envelope does not hold one salary declaration"))
        root = inner[0]
    for stamp, version in VERSIONS.items():
        start = "http://www.swissdec.ch/schema"
        spaces = [f"{start}/sd/{stamp}/SalaryDeclaration{part}" for part in _PARTS]
        if root.namespace in spaces:
            root = root.within(*spaces, f"{start}/common/{stamp}/Common")
            if root.name == "DeclareSalary":
                return Message(version, root, None)
            return Message(
                version, root.one("DeclareSalary"), root.one("DistributorRequestContext")
            )
    cause = say(
        "the declaration is neither ELM 4 nor ELM 5.0: its namespace is {name}",
        name=quoted(root.namespace.removeprefix("http://www.swissdec.ch")),
    )
    raise Refusal(cause)


def delivery(message: Message, contract_number: str = "") -> Delivery:
    """What the message holds for the contract with this fund."""
    request, company, remarks = message.request, message.company, list[str]()
    own = _own(message, contract_number)
    valid_from = {e.attribute("institutionID"): values.day(e, "GeneralValidAsOf") for e in own}
    _check_references(message, remarks)
    lines, is_list = elm_people.lines(company.all("Staff/Person"), valid_from, remarks)
    if not lines:
        raise Refusal(say("the declaration has no BVG salary for this fund"))
    if is_list and any(each.text("PayrollUnit") for each in own):
        is_list = False
        remarks.append(say("it covers a payroll unit, so nobody is looked for who may be missing"))

    def ids(kind: str, node: Node | None, path: str) -> list[str]:
        return [f"{kind}:{found}"] if node and (found := values.text(node, path)) else []

    distributor = message.distributor
    marks = {each.name for each in distributor.children()} if distributor else set()
    return Delivery(
        format=message.version,
        lines=tuple(lines),
        sender=message.name,
        request_id=values.text(request, "RequestContext/RequestID", required=True),
        aliases=(
            *ids("declaration", distributor, "DeclarationID"),
            *ids("distributor", distributor, "DistributorRequestID"),
        ),
        replaces=(
            *ids("declaration", request, "Substitution/PredecessorDeclarationIDWithAcceptedState"),
            *ids(
                "distributor",
                distributor,
                "SubstitutionMapping/MappedPredecessorDistributorRequestID",
            ),
        ),
        test="TestCase" in marks or bool(request.find("RequestContext/TestCase")),
        duplicate="Duplicate" in marks,
        all_staff_on=min(valid_from.values()) if is_list else None,
        remarks=tuple(remarks),
    )


def _own(message: Message, contract_number: str) -> Sequence[Node]:
    if not message.institutions:
        raise Refusal(say("the declaration is addressed to no pension fund (domain BVG-LPP)"))
    found = message.contracts(contract_number) if contract_number else message.institutions
    if not found:
        cause = say(
            "the declaration is not for the contract {name}, which the employer has with this fund",
            name=contract_number,
        )
        raise Refusal(cause)
    if len({(each.text("InsuranceID"), each.text("ContractIdentity")) for each in found}) > 1:
        cause = say(
            "the declaration is for several funds or contracts; "
            "the fund must record the employer's contract number, which tells them apart"
        )
        raise Refusal(cause)
    return found


def _check_references(message: Message, remarks: list[str]) -> None:
    """A salary that belongs to no institution would be lost without a word."""
    company, known = message.company, {e.attribute("institutionID") for e in message.institutions}
    salaries = company.all(_SALARIES)
    for salary in salaries:
        if salary.attribute("institutionIDRef") not in known:
            raise salary.refusal(say("its institution is not in the declaration"))
    counter = company.find("SalaryCounters/NumberOf-BVG-LPP-Salary-Tags")
    if counter and salaries and counter.decimal() != len(salaries):
        remarks.append(counter.located(say("the file holds {count} salaries", count=len(salaries))))
