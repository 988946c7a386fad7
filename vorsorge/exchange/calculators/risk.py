"""Risk premiums, and an insurer's legal quote."""

from dataclasses import asdict
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Final

from vorsorge.exchange.calculators import fields as f
from vorsorge.exchange.calculators.model import Calculator, Result, in_chf, millionths
from vorsorge.exchange.figure_cells import FORTUNE
from vorsorge.rules import money
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

if TYPE_CHECKING:
    from vorsorge.actuarial.basis import Basis


def _premiums(sex: str, age: float, rate: float, basis: "Basis", year: int, **cover: Any) -> Result:
    from vorsorge.actuarial import premiums
    from vorsorge.actuarial.annuities import Lives

    if not any(cover[name] for name in cover if name.endswith(("_pension", "contributions"))):
        raise Refusal(say("nothing is insured; give a pension, or the contributions to be waived"))
    case = (basis, Lives.of(sex, age, year), rate)
    disabled = {"end_age": cover["end_age"], "degree": cover["degree"]}
    found, due = {}, {}
    if pension := cover["spouse_pension"]:
        found["sum_at_risk"] = in_chf(premiums.sum_at_risk(*case, pension, cover["savings"]))
        due["spouse"] = premiums.spouse_premium(*case, pension, cover["savings"])
    if pension := cover["child_pension"]:
        until = cover["child_end_age"]
        due["orphans"] = premiums.orphan_premium(*case, pension, until)
        due["children_of_disabled"] = premiums.disability_child_premium(
            *case, pension, child_end_age=until, waiting_months=cover["waiting"], **disabled
        )
    for name, amount, waiting in (
        ("disability", cover["disability_pension"], cover["waiting"]),
        ("waiver", cover["contributions"], cover["waiver_waiting"]),
    ):
        if amount:
            due[name] = premiums.disability_premium(
                *case, amount, waiting_months=waiting, **disabled
            )
    found |= {name: in_chf(premium) for name, premium in due.items()}
    total = sum(money.nearest(Fraction(float(premium))) for premium in due.values())
    return Result(found | {"total": money.plain(total)}, basis)


def _legal_quote(net_return: float, minimum_interest: float, **amounts: money.Money) -> Result:
    from vorsorge.actuarial.legal_quote import share_result

    rates = {"net_return": millionths(net_return), "minimum_interest": millionths(minimum_interest)}
    shares = asdict(share_result(**amounts, **rates))
    kind = {"year": shares.pop("year")}
    return Result(kind | {name: money.plain(amount) for name, amount in shares.items()})


CALCULATORS: Final = (
    Calculator(
        "risk-premiums",
        phrase("Risk premiums"),
        phrase("One-year net premiums for death, disability and the waiver of contributions."),
        _premiums,
        (
            f.SEX,
            f.AGE,
            f.RATE,
            f.amount("spouse_pension", phrase("Spouse's pension")),
            f.amount("savings", phrase("Balance at the year's end")),
            f.amount("disability_pension", phrase("Disability pension")),
            f.amount("child_pension", phrase("Pension for each orphan or child")),
            f.amount("contributions", phrase("Yearly contributions to be waived")),
            f.number("end_age", phrase("Disability benefits end at age"), default="65"),
            f.CHILD_END_AGE,
            f.number("waiting", phrase("Months of waiting for pensions"), 0, 120, default="24"),
            f.number(
                "waiver_waiting", phrase("Months of waiting for the waiver"), 0, 120, default="3"
            ),
            f.share("degree", phrase("Mean share of a full disability pension"), "100"),
            *f.BASIS,
        ),
    ),
    Calculator(
        "legal-quote",
        phrase("Legal quote"),
        phrase("How an insurer must share a normal, good or bad year with the funds it insures."),
        _legal_quote,
        (
            f.amount("income", phrase("Income from investments and premiums"), required=True).but(
                parser=FORTUNE
            ),
            f.amount("obligations", phrase("What the contracts guarantee"), required=True),
            f.percent("net_return", phrase("Net return"), required=True),
            f.percent("minimum_interest", phrase("BVG minimum interest"), required=True),
            f.amount("strengthening", phrase("Strengthening of provisions")),
            f.amount("solvency_return", phrase("Income on the solvency capital")),
            f.amount("spare_provisions", phrase("Provisions no longer needed")),
            f.amount("surplus_fund", phrase("Balance of the surplus fund")),
        ),
    ),
)
