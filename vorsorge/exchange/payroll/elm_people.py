"""The people of an ELM declaration, with their entries, changes and exits."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import partial
from typing import Final

from vorsorge.accounts.domain.records import CivilStatus
from vorsorge.books.payroll.reports import (
    Employed,
    Line,
    Occasion,
    Particulars,
    SalaryNotice,
    merged,
)
from vorsorge.exchange.payroll import values
from vorsorge.exchange.tables.cells import key
from vorsorge.exchange.xml import Node
from vorsorge.members.postal import Address, split_street
from vorsorge.rules.ages import Sex
from vorsorge.rules.language import LANGUAGES, say
from vorsorge.rules.money import WHOLE, Money, Rate, swiss

_SEXES: Final[Mapping[str, Sex]] = {"M": "m", "F": "f"}
_STATUSES: Final = {
    "unknown": None,
    "single": CivilStatus.SINGLE,
    **dict.fromkeys(("married", "separated", "registeredPartnership"), CivilStatus.MARRIED),
    **dict.fromkeys(("divorced", "partnershipDissolvedByLaw"), CivilStatus.DIVORCED),
    **dict.fromkeys(
        ("widowed", "partnershipDissolvedByDeath", "partnershipDissolvedByDeclarationOfLost"),
        CivilStatus.WIDOWED,
    ),
}
# By category and reason. ELM 4 gives no reasons.
_OCCASIONS: Final = {
    "Entry": {
        **dict.fromkeys(("", "entryCompany", "others"), Occasion.ENTRY),
        "interruptionOfEmployment": Occasion.RETURN,
    },
    "Mutation": {
        **dict.fromkeys(
            ("", "changeSalary", "activityRate", "changeBVG-LPP-Code", "others"), Occasion.CHANGE
        ),
        "residence": Occasion.ADDRESS,
    },
    "Withdrawal": {
        **dict.fromkeys(("", "withdrawalCompany", "others"), Occasion.EXIT),
        "retirement": Occasion.RETIREMENT,
        "interruptionOfEmployment": Occasion.INTERRUPTION,
    },
}
# The country is free text there.
_COUNTRIES: Final = {
    key(name): code
    for code, names in {
        "CH": "Switzerland Schweiz Suisse Svizzera",
        "LI": "Liechtenstein",
        "DE": "Germany Deutschland Allemagne Germania",
        "FR": "France Frankreich Francia",
        "IT": "Italy Italien Italie Italia",
        "AT": "Austria Österreich Autriche",
    }.items()
    for name in names.split()
}


def lines(
    people: Sequence[Node], valid_from: Mapping[str, date], remarks: list[str]
) -> tuple[list[Line], bool]:
    """And whether it is the yearly list. `valid_from` has this fund's institutions."""
    found = []
    for person in people:
        for each in person.all("BVG-LPP-Salaries/BVG-LPP-PeriodSalary"):
            if each.attribute("institutionIDRef") in valid_from:
                raise each.refusal(say("salaries by period are not supported; declare annual ones"))
        salaries = [
            list(_notices(each, person.one("Work"), valid_from[reference], remarks))
            for each in person.all("BVG-LPP-Salaries/BVG-LPP-Salary")
            if (reference := each.attribute("institutionIDRef")) in valid_from
        ]
        if salaries:
            found.append(_line(person.one("Particulars"), salaries, remarks))
    reports = (each.report for each in found if isinstance(each.report, Employed))
    occasions = {notice.occasion for report in reports for notice in report.notices}
    return merged(found), Occasion.SALARY in occasions


def _line(person: Node, salaries: list[list[SalaryNotice]], remarks: list[str]) -> Line:
    language = person.text("LanguageCode")
    who = Particulars(
        values.ahv_number(person.one("Social-InsuranceIdentification"), "SV-AS-Number", remarks),
        values.text(person, "Lastname", required=True),
        values.text(person, "Firstname", required=True),
        values.day(person, "DateOfBirth"),
        values.one_of(person, "Sex", _SEXES),
        _address(person, remarks),
        language if language in LANGUAGES else "",
    )
    since = values.any_day(person, "CivilStatus/ValidAsOf")
    report = Employed(
        tuple(notice for own in salaries for notice in own),
        values.one_of(person, "CivilStatus/Status", _STATUSES),
        # The day of a separation is not that of the marriage, which goes on.
        None if person.text("CivilStatus/Status") == "separated" else since,
        undated=any(len({e.on for e in own if e.occasion.states_pay}) > 1 for own in salaries),
    )
    return Line(who, report)


def _notices(
    salary: Node, work: Node, valid_from: date, remarks: list[str]
) -> Iterator[SalaryNotice]:
    notice = partial(
        SalaryNotice,
        salary=_basis(salary.one("BVG-LPP-AnnualBasis"), remarks),
        employment_pct=_level(work, remarks),
        code=values.text(salary, "BVG-LPP-Code"),
    )
    reported = [
        notice(values.one_of(each, "Reason", meanings), values.day(each, "ValidAsOf"))
        for category, meanings in _OCCASIONS.items()
        for each in salary.all(f"DeclarationCategory/{category}")
    ]
    paid: set[date] = set()
    for each in reported:
        if not (each.occasion.states_pay and each.on in paid):  # two reasons for one salary
            yield each
        paid |= {each.on} if each.occasion.states_pay else set()
    if reported:
        return
    entered, left = values.day(work, "EntryDate"), values.any_day(work, "WithdrawalDate")
    left = left if left and left >= entered else None  # else it ended an earlier employment
    if (first := max(entered, valid_from)) <= (left or first):
        yield notice(Occasion.SALARY, first)
    if left:
        yield notice(Occasion.EXIT, left, implied=True)


def _basis(node: Node, remarks: list[str]) -> Money | None:
    """Swissdec allows a negative one, which concerns that person alone."""
    if (amount := node.money()) >= 0:
        return amount
    remarks.append(node.located(say("{value} is negative", value=swiss(amount))))
    return None


def _level(work: Node, remarks: list[str]) -> Rate | None:
    """Irregular work has none, or a zero."""
    node = work.find("WorkingTime/Steady/ActivityRate") or work.find("ActivityRate")
    if node and node.decimal() > 100:
        remarks.append(node.located(say("{value}% is taken as full time", value=node.text())))
        return WHOLE
    return (values.percentage(node, "") or None) if node else None


def _address(person: Node, remarks: list[str]) -> Address | None:
    if (node := person.find("Address")) is None:
        return None
    country = node.text("Country") or ("" if person.text("ResidenceCanton") == "EX" else "CH")
    street, number = split_street(values.text(node, "Street") or values.text(node, "Postbox"))
    address = Address(
        street[:70],
        number,
        values.text(node, "ZIP-Code")[:16],
        values.text(node, "City")[:35],
        _COUNTRIES.get(key(country), country.upper()),
    )
    for fault in address.faults():
        remarks.append(node.located(say("the address is left out: {cause}", cause=fault)))
        return None
    return address
