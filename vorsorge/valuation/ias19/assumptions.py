"""The assumptions file of an IAS 19 valuation. No estimate has a default (IAS 19.76)."""

from collections.abc import Callable, Mapping
from importlib.resources import files
from typing import Annotated, Literal, Self

from pydantic import Field, PlainValidator, StrictBool, StrictInt, model_validator

from vorsorge.rules.documents import Day, Document, Text, amount, keyed
from vorsorge.rules.language import say
from vorsorge.rules.measures import LONGEST_INTEREST_CUT_YEARS
from vorsorge.rules.money import WHOLE, Money, Rate, percent
from vorsorge.valuation.assumptions import Plans, Year, plausible

_YEARS = range(1985, 2201)


def _rate(least: str, most: str, smallest: str = "0.1") -> Callable[[object], Rate]:
    """Who writes the percent sign has not meant a fraction."""
    return lambda value: plausible(value, least, most, "0" if "%" in str(value) else smallest)


def _one_or_table(what: str, keys: range, rate: Callable[[object], Rate]) -> PlainValidator:
    def parse(value: object) -> dict[int, int]:
        if not isinstance(value, Mapping):
            return {keys[0]: rate(value)}
        if not value:
            raise ValueError(say("the table by {keyword} is empty", keyword=what))
        return keyed(what, keys, rate)(value)

    return PlainValidator(parse)


_share = _rate("0", "100", "1.01")


def _turnover(value: object) -> dict[int, Rate] | None:
    if value == "basis":
        return None
    table = value if isinstance(value, Mapping) else {"0": value}
    return keyed("age", range(71), _rate("0", "60", "0.5"))(table)


def _large_amount(value: object) -> Money:
    """A fund's assets may be above the limit of a plan's amounts."""
    francs, point, rest = str(value).replace("_", "").strip().partition(".")
    if francs.isascii() and francs.isdigit() and 8 < len(francs) <= 12:
        return int(francs[:-8]) * 10**10 + amount(francs[-8:] + point + rest)
    return amount(value)


Table = dict[int, Rate]
Large = Annotated[Money, PlainValidator(_large_amount)]
Interest = Annotated[Rate, PlainValidator(_rate("0", "8"))]
Growth = Annotated[Rate, PlainValidator(_rate("0", "6"))]
Increases = Annotated[Table, PlainValidator(keyed("year", _YEARS, _rate("0", "10")))]
Classes = dict[Text, Annotated[Rate, PlainValidator(_rate("0", "100", "0"))]]
Statement = Annotated[str, Field(min_length=10, max_length=2_000, pattern=r"^[^\x00-\x09]*$")]


class Financial(Document):
    discount_pct: Annotated[Table, _one_or_table("term", range(1, 101), _rate("-1.5", "8"))]
    salary_growth_pct: Annotated[Table, _one_or_table("age", range(71), _rate("0", "8"))]
    limit_growth_pct: Growth
    credit_rate_pct: Interest
    minimum_interest_pct: Interest
    pension_increase_pct: Growth


class Demographic(Document):
    basis: Text
    turnover_pct: Annotated[Table | None, PlainValidator(_turnover)]
    disability_pct: Annotated[Rate, PlainValidator(_rate("0", "300", "3.01"))]
    early_retirement_pct: Annotated[Table, PlainValidator(keyed("age", range(58, 65), _share))]
    lump_sum_pct: Annotated[Rate, PlainValidator(_share)]
    child_end_age: Annotated[StrictInt, Field(ge=18, le=25)]


class Elections(Document):
    attribution: Literal["straight_line", "formula"]
    risk_sharing_1: StrictBool
    vested_floor: Literal["individual", "total", "none"]

    @model_validator(mode="after")
    def _fit_together(self) -> Self:
        if self.risk_sharing_1 and self.attribution == "formula":
            raise ValueError(
                say('risk_sharing_1 needs attribution = "straight_line" (IAS 19.93(a))')
            )
        return self


class Accounts(Document):
    administration_cost: Large
    plan_assets: Large | None = None
    economic_benefit: Large | None = None
    employer_instruments: Large | None = None
    used_by_employer: Large | None = None
    matching_strategy: Statement | None = None
    quoted_assets_pct: Classes = Field(default_factory=dict)
    unquoted_assets_pct: Classes = Field(default_factory=dict)

    @model_validator(mode="after")
    def _classes_add_up(self) -> Self:
        shares = [*self.quoted_assets_pct.values(), *self.unquoted_assets_pct.values()]
        if shares and sum(shares) != WHOLE:
            total = percent(sum(shares))
            raise ValueError(
                say(
                    "quoted_assets_pct and unquoted_assets_pct add up to {total}, not 100",
                    total=total,
                )
            )
        return self


class Evidence(Document):
    """Principle 4: a professional party has stated that the plan must change."""

    author: Text
    role: Literal["expert", "board", "other"]
    title: Text
    date: Day
    statement: Statement


class ExpectedChanges(Document):
    plans: Plans
    document: Evidence
    conversion_pct: Annotated[Table, PlainValidator(keyed("year", _YEARS, _rate("2", "12")))] = (
        Field(default_factory=dict)
    )
    credit_increase_pct: Increases = Field(default_factory=dict)
    employee_risk_increase_pct: Increases = Field(default_factory=dict)

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.plans:
            raise ValueError(say("plans names no plan"))
        if not (self.conversion_pct or self.credit_increase_pct or self.employee_risk_increase_pct):
            raise ValueError(
                say("it states neither conversion_pct nor an increase of contributions")
            )
        return self


class RecoveryMeasures(Document):
    past_practice: Statement
    interest_pct: Interest
    years: Annotated[StrictInt, Field(ge=1, le=10)]
    expected_return_pct: Annotated[Rate, PlainValidator(_rate("-3", "10"))]
    technical_rate_pct: Annotated[Rate, PlainValidator(_rate("-1", "6"))]
    horizon_years: Annotated[StrictInt, Field(ge=1, le=30)] = 10
    other_increase_pct: Annotated[Rate, PlainValidator(_rate("0", "30", "0.31"))] = 0
    employer_waives_reserve: StrictBool = False
    conversion_cut_pct: Annotated[Rate, PlainValidator(_rate("0", "1.5", "0.02"))] = 0
    contribution_pct: Annotated[Rate, PlainValidator(_rate("0", "20"))] = 0
    interest_cut_pct: Annotated[Rate, PlainValidator(_rate("0", "0.5", "0.01"))] = 0

    @model_validator(mode="after")
    def _are_lawful(self) -> Self:
        too_long = self.years > LONGEST_INTEREST_CUT_YEARS
        if self.interest_cut_pct and (too_long or not self.contribution_pct):
            raise ValueError(
                say(
                    "interest_cut_pct needs contribution_pct, and lasts {years} years at most "
                    "(Art. 65d para 4 BVG)",
                    years=LONGEST_INTEREST_CUT_YEARS,
                )
            )
        return self


class Assumptions(Document):
    decided_through: Year | None = None
    financial: Financial
    demographic: Demographic
    method: Elections
    accounts: Accounts
    expected_changes: ExpectedChanges | None = None
    recovery: RecoveryMeasures | None = None

    @model_validator(mode="before")
    @classmethod
    def _names_each_missing_key(cls, stated: object) -> object:
        sections = ("financial", "demographic", "method", "accounts")
        return {name: {} for name in sections} | stated if isinstance(stated, dict) else stated

    @model_validator(mode="after")
    def _keeps_the_floor(self) -> Self:
        if self.method.vested_floor == "none" and (self.method.risk_sharing_1 or self.shares_risk):
            raise ValueError(
                say(
                    "method.vested_floor: with risk sharing the obligation is never below the "
                    'vested benefits (principle 11); choose "individual" or "total"'
                )
            )
        return self

    @property
    def shares_risk(self) -> bool:
        """Whether Risk Sharing 2.0 is applied."""
        return self.expected_changes is not None or self.recovery is not None


def template() -> str:
    return files(__package__).joinpath("template.toml").read_text("utf-8")


def required_keys() -> list[str]:
    sections: dict[str, type[Document]] = {
        "financial": Financial,
        "demographic": Demographic,
        "method": Elections,
        "accounts": Accounts,
    }
    return [
        f"{name}.{key}"
        for name, section in sections.items()
        for key, field in section.model_fields.items()
        if field.is_required()
    ]
