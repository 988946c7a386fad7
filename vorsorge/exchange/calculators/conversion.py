"""Conversion rates and replacement ratios."""

from typing import TYPE_CHECKING, Any, Final

from vorsorge.exchange.calculators import fields as f
from vorsorge.exchange.calculators.model import (
    Calculator,
    Field,
    Result,
    grid,
    in_chf,
    in_pct,
    millionths,
)
from vorsorge.exchange.tables import CellParser
from vorsorge.exchange.tables.cells import Context, Value
from vorsorge.rules import law, money
from vorsorge.rules.ages import OLDEST_AGE, Scale
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, say

if TYPE_CHECKING:
    from vorsorge.actuarial.basis import Basis

_CONVERSION: Final = f.percent(
    "conversion", phrase("The plan's conversion rate"), 0.1, required=True
)
_ENTRY_AGE: Final = f.whole("entry_age", phrase("Age at entry"), 0, OLDEST_AGE, default="25")
_CREDIT: Final = f.share("credit", phrase("Savings credits by age"), "")


def _rates(
    rate: float,
    age: tuple[float, ...],
    sex: tuple[str, ...],
    conversion: float | None,
    basis: "Basis",
    year: int,
    **terms: Any,
) -> Result:
    from vorsorge.actuarial.annuities import Lives
    from vorsorge.actuarial.conversion import (
        Package,
        conversion_loss,
        neutral_rate,
        promised_interest,
    )

    people = [(who, years) for who in sex or "mf" for years in age or range(58, 71)]
    lives = Lives.of([who for who, _ in people], [years for _, years in people], year)
    package = Package(**terms)
    columns = {"neutral_rate_pct": (neutral := neutral_rate(basis, lives, rate, package))}
    if conversion:
        columns["promised_interest_pct"] = promised_interest(basis, lives, conversion, package)
        columns["loss_pct"] = conversion_loss(1, conversion, neutral)
    rows = [
        {"sex": who, "age": years} | {name: in_pct(each[row]) for name, each in columns.items()}
        for row, (who, years) in enumerate(people)
    ]
    return Result({"year": year, "interest_pct": in_pct(rate), "rows": rows}, basis)


def _loss(savings: money.Money, conversion: float, neutral: float) -> Result:
    from vorsorge.actuarial.conversion import conversion_loss

    share = conversion_loss(1, conversion, neutral)
    return Result(
        {
            "pension": money.plain(money.portion(savings, millionths(conversion))),
            "liability": in_chf(savings * (1 + share)),
            "loss": in_chf(savings * share),
            "loss_pct": in_pct(share),
        }
    )


def _step(cell: Value, context: Context) -> tuple[int, money.Rate]:
    age, _, credit = str(cell).partition(":")
    if not (age and credit):
        raise Refusal(say("write {cell!r} as age:percent, such as 25:7", cell=cell))
    return _ENTRY_AGE.read(age), millionths(_CREDIT.read(credit))


def _golden_rule(
    conversion: float,
    interest: tuple[float, ...],
    salary_growth: tuple[float, ...],
    credit: tuple[tuple[int, money.Rate], ...],
    **career: Any,
) -> Result:
    from vorsorge.actuarial.replacement import golden_rule_table

    latest = law.enacted_years()[max(law.enacted_years())]
    steps = dict(credit) or {age: latest.credit_rate(age, "m") for age in range(OLDEST_AGE)}
    cells = golden_rule_table(Scale.of(steps), conversion, interest, salary_growth, **career)
    names = ("interest_pct", "salary_growth_pct", "replacement_ratio_pct")
    return Result({"rows": grid(names, interest, salary_growth, cells)}, grid=True)


CALCULATORS: Final = (
    Calculator(
        "conversion-rates",
        phrase("Neutral conversion rates"),
        phrase("The rates that cost the fund nothing, and what a plan's rate promises and loses."),
        _rates,
        (
            f.RATE,
            _CONVERSION.but(required=False),
            f.AGE.but(required=False, most=30, help=phrase("By default 58 to 70.")),
            f.SEX.but(required=False, most=2, help=phrase("By default both.")),
            f.share("spouse", phrase("Spouse's pension"), "60"),
            f.share("child", phrase("Child's pension"), "20"),
            f.CHILD_END_AGE,
            f.INCREASE,
            f.share("loading", phrase("Loading for costs"), "0"),
            f.PER_YEAR,
            *f.BASIS,
        ),
    ),
    Calculator(
        "conversion-loss",
        phrase("Conversion loss"),
        phrase("What a retirement costs beyond the savings."),
        _loss,
        (
            f.amount("savings", phrase("Balance"), required=True),
            _CONVERSION,
            _CONVERSION.but(name="neutral", label=phrase("Neutral conversion rate")),
        ),
    ),
    Calculator(
        "golden-rule",
        phrase("Replacement ratios"),
        phrase("The pension in percent of the last insured salary, by interest and salary growth."),
        _golden_rule,
        (
            _CONVERSION,
            f.percent("interest", phrase("Interest"), default="2 3 4 5 6", most=20),
            f.percent("salary_growth", phrase("Salary growth"), default="2 3 4 5 6", most=20),
            Field(
                "credit",
                _CREDIT.label,
                "text",
                CellParser(_step),
                most=50,
                help=phrase("Each as age:percent, such as 25:7. By default the BVG's."),
            ),
            _ENTRY_AGE,
            _ENTRY_AGE.but(name="retirement_age", label=phrase("Age at retirement"), default="65"),
            f.number(
                "savings", phrase("Balance at entry, in yearly salaries"), 0, 100, default="0"
            ),
        ),
    ),
)
