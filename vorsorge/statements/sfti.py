"""A statement as a `PensionStatement` of the Common API for pensions, version 4.1.0.

The form is by Swiss Fintech Innovations (2026). It asks for numbers, so amounts are floats here.
"""

from collections.abc import Callable, Iterable, Sequence
from datetime import UTC
from typing import Any, TypeAlias

from django.utils.translation import gettext as _

from vorsorge.accounts.domain import chart
from vorsorge.accounts.domain.chart import Account
from vorsorge.accounts.domain.chart import Kind as Flow
from vorsorge.accounts.domain.figures import PassOn
from vorsorge.accounts.domain.records import Past
from vorsorge.books.profile import Profile
from vorsorge.rules.errors import Refusal
from vorsorge.rules.money import FRANC, PERCENT, Money, Rate
from vorsorge.statements.data import Content, Kind, Part, Prospect, Roll
from vorsorge.statements.models import Document

Json: TypeAlias = dict[str, Any]

_PURPOSES = {
    "Savings": (Account.PLAN,),
    "Risk": (Account.RISK, Account.RECOVERY),  # the form has no place for recovery contributions
    "Administration": (Account.COST,),
}


def is_offered(document: Document) -> bool:
    """The form describes someone who is insured, and has no pensions in payment."""
    standing = document.kind in (Kind.ANNUAL, Kind.ON_DEMAND)
    return standing and bool(document.statement.content.parts)


def of_document(document: Document) -> Json:
    if not is_offered(document):
        cause = _(
            "The Common API's form is only for the annual or on-demand statement of someone who "
            "is still insured."
        )
        raise Refusal(cause)
    content, stated = document.statement.content, document.statement.profile
    plans = {each.plan: each for each in content.parts}
    employers = dict.fromkeys(each.employer for each in content.parts)
    return {
        "pensionStatementId": str(document.pk),
        "pensionStatementNo": document.number,
        "pensionStatementType": "simulated" if content.ahead else "regular",
        "personId": str(document.person_id),
        "referenceDate": content.on.isoformat(),
        "timeStamp": f"{document.issued_at.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}",
        "languageCode": document.language,
        "employer": {"employerName": "; ".join(employers)},
        "pensionProvider": _provider(Profile.validated(stated) if stated else None),
        "pensionPlans": [
            {
                "planId": code,
                "planName": each.plan_name,
                "contractType": "suppl" if each.supplementary else "mand",
            }
            for code, each in plans.items()
        ],
        "personalPensionDetails": _details(content),
    }


def _provider(fund: Profile | None) -> Json:
    if fund is None:
        return {"providerName": "not recorded"}
    address = {
        "street": fund.address.street,
        "postalCode": fund.address.postal_code,
        "town": fund.address.town,
        "countryCode": "CH",
    }
    uid = {"providerId": "".join(filter(str.isalnum, fund.uid))[:12]} if fund.uid else {}
    return {"providerName": fund.name, "providerAddress": address, **uid}


def _details(content: Content) -> Json:
    parts, risks, roll = content.parts, content.risks, content.roll
    assert roll is not None
    return {
        "earliestRetirementAge": max(each.earliest_age_months for each in parts),
        "ordinaryRetirementAge": parts[0].reference_age_months,
        "regularPurchaseMaxAmount": _chf(content.buy_in_max),
        "homeOwnershipAvailableForWithdrawal": _chf(content.home_withdrawal_max),
        "salaryData": {
            "declaredSalary": _chf(_by_employer(parts, lambda each: each.salary)),
            "employmentLevel": _pct(_by_employer(parts, lambda each: each.employment_pct)),
            "insuredSalaryMandatory": _chf(sum(each.bvg_salary for each in parts)),
            "insuredSalaryRetirement": _chf(sum(each.insured_salary for each in parts)),
            "insuredSalaryRisk": _chf(sum(each.risk_salary for each in parts)),
        },
        "financing": _financing(parts),
        "retirementCapital": {
            "balanceReferenceDate": _chf(roll.closing.plan),
            "balanceMandatoryReferenceDate": _chf(roll.closing.bvg),
            "interestRates": _interest(content),
            "lastYearDevelopment": _development(content.last_year or roll),
            "projectedRetirementBenefits": [_prospect(each) for each in content.prospects[::-1]],
        },
        "riskBenefits": {
            "pensionDisability": _chf(risks.disability.plan),
            "childPensionDisability": _chf(risks.disabled_child.plan),
            "partnerPensionDeath": _chf(risks.spouse.plan),
            "orphanPensionDeath": _chf(risks.orphan.plan),
            "minimalLumpSumWithPensionBenefits": _chf(risks.capital),
            "lumpSumWithoutPensionBenefits": _chf(risks.capital_without_pension),
        },
        "vestedBenefits": {"referenceDate": content.on.isoformat(), **_past(content.pass_on)},
    }


def _by_employer(parts: Iterable[Part], figure: Callable[[Part], int]) -> int:
    """One salary counts once, however many plans insure it."""
    largest: dict[str, int] = {}
    for each in parts:
        if not each.passive:
            largest[each.employer] = max(figure(each), largest.get(each.employer, 0))
    return sum(largest.values())


def _financing(parts: Sequence[Part]) -> Json:
    found = {}
    for name, accounts in _PURPOSES.items():
        shares = [v for each in parts for key, v in each.contributions.items() if key in accounts]
        found[f"contribution{name}InsuredPerson"] = _chf(sum(each.employee for each in shares))
        found[f"contribution{name}Employer"] = _chf(sum(each.employer for each in shares))
    return found


def _main(parts: Sequence[Part]) -> Part:
    return max(parts, key=lambda each: (not each.supplementary, each.balance))


def _interest(content: Content) -> Json:
    """The form has one set of rates, so they are those of the main plan."""
    main = _main(content.parts)
    if main.mandatory_interest_pct is None:
        rates = {"EnvelopingSaving": main.interest_pct}
    else:
        rates = {
            "MandatorySaving": main.mandatory_interest_pct,
            "SupplementarySaving": main.interest_pct,
        }
    rates["EnvelopingProjection"] = main.projection_interest_pct
    return {f"interestRate{name}": _pct(rate) for name, rate in rates.items()}


def _development(roll: Roll) -> Json:
    others = roll.flows.keys() - chart.ACCRUING
    return {
        "balanceBeginningLastYear": _chf(roll.opening.plan),
        "oldAgeCreditLastYear": _chf(roll.total(*chart.CONTRIBUTIONS).plan),
        "interestCreditLastYear": _chf(roll.total(*chart.INTEREST).plan),
        "totalDepositsLastYear": _chf(roll.total(*others - chart.WITHDRAWALS).plan),
        "totalWithdrawalsLastYear": _chf(-roll.total(*others & chart.WITHDRAWALS).plan),
        "balanceEndLastYear": _chf(roll.closing.plan),
    }


def _prospect(each: Prospect) -> Json:
    if len(set(each.conversion)) != 1:  # the form needs a rate, so give the one that results
        rates = {"Enveloping": round(100 * each.pension.plan / (each.balance.plan or 1), 4)}
    elif (first := each.conversion[0]).mandatory == first.plan:
        rates = {"Enveloping": _pct(first.plan)}
    else:
        rates = {"Mandatory": _pct(first.mandatory), "Supplementary": _pct(first.plan)}
    return {
        "retirementAge": each.age_months,
        "capitalBalance": _chf(each.balance.plan),
        "capitalBalanceMandatory": _chf(each.balance.bvg),
        "pension": _chf(each.pension.plan),
        **{f"conversionRate{name}": rate for name, rate in rates.items()},
    }


def _past(known: PassOn) -> Json:
    def transfers(*kinds: Flow) -> list[Json]:
        found: list[Json] = []
        for each in known.transfers:
            if each.kind in kinds:
                sign = -1 if each.kind in chart.WITHDRAWALS else 1
                found.append({"date": each.on.isoformat(), "amount": _chf(sign * each.amount)})
                if each.bvg_amount is not None:
                    found[-1]["amountMandatory"] = _chf(sign * each.bvg_amount)
        return found

    amounts = {"capitalAt50": known.benefit_at_50, "capitalAtMarriage": known.benefit_at_marriage}
    lists = (
        (
            Past.WITHDRAWN,
            "homeOwnershipWithdrawals",
            transfers(Flow.HOME_WITHDRAWAL, Flow.HOME_REPAYMENT),
        ),
        (Past.BOUGHT_IN, "voluntaryPurchases", transfers(Flow.BUY_IN)),
        (Past.PLEDGED, "pledges", [{"amount": _chf(known.pledged)}] if known.pledged else []),
    )
    return {
        **{name: _chf(amount) for name, amount in amounts.items() if amount is not None},
        # An empty list would say that there are none.
        **{name: found for item, name, found in lists if found or item not in known.unknown},
    }


def _chf(amount: Money) -> float:
    return amount / FRANC


def _pct(rate: Rate) -> float:
    return rate / PERCENT
