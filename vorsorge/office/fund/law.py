"""The law's yearly figures, and the indexation of its risk pensions."""

from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from msgspec import Struct, structs

from vorsorge.accounts import fund
from vorsorge.office import access, rules
from vorsorge.office.access import User
from vorsorge.office.errands import errand
from vorsorge.office.fund import questions, runs
from vorsorge.office.fund.runs import RunState
from vorsorge.office.roles import Right
from vorsorge.office.rules import Consequences
from vorsorge.office.stating import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.indexation import rate_from_index
from vorsorge.rules.language import retell
from vorsorge.rules.law import enacted_years
from vorsorge.rules.money import Money, Rate, percent


class LawFigures(Struct):
    year: int
    max_ahv_pension: Money
    entry_threshold: Money
    coordination_deduction: Money
    upper_limit: Money
    min_coordinated_salary: Money
    minimum_interest_pct: Rate
    source: str
    added: bool
    """By the fund, and not with the release."""


class Indexation(Struct):
    """On 1 January of `year`, of the pensions that began in these years."""

    year: int
    began: int
    began_to: int
    rate: Rate


def figures(user: User) -> list[LawFigures]:
    """The latest year first."""
    access.require(user, Right.READ_FUND)
    laws = sorted(fund.current().rules.laws.items(), reverse=True)
    found = [LawFigures(**dict(law), added=year not in enacted_years()) for year, law in laws]
    return [structs.replace(each, source=retell(each.source)) for each in found]


def indexation(user: User) -> list[Indexation]:
    """The latest first. Neighbouring years with one rate are one entry."""
    access.require(user, Right.READ_FUND)
    found: list[Indexation] = []
    for (year, began), rate in sorted(fund.current().rules.indexation.items(), reverse=True):
        if found and (found[-1].year, found[-1].began, found[-1].rate) == (year, began + 1, rate):
            found[-1].began = began
        else:
            found.append(Indexation(year, began, began, rate))
    return found


def _check(user: User, stated: Stated) -> None:
    rules.check_indexation(_stated(_asked(user, stated)))


@errand(
    "preview_indexation", gettext_lazy("Preview of an indexation"), Right.CHANGE_RULES, check=_check
)
def preview_indexation(user: User, stated: Stated) -> tuple[Indexation, Consequences]:
    """`stated` answers `questions.INDEXATION`, with either the rate or the two price indexes."""
    asked = _asked(user, stated)
    return asked, rules.preview_indexation(user, _stated(asked))


@errand("indexation", gettext_lazy("Indexation"), Right.CHANGE_RULES, check=_check, writes=True)
def set_indexation(user: User, stated: Stated) -> RunState | None:
    """Returns the run that corrects closed years, if any are touched."""
    run = rules.set_indexation(user, _stated(_asked(user, stated)))
    return runs.get(user, run.pk) if run else None


def _asked(user: User, stated: Stated) -> Indexation:
    access.require(user, Right.CHANGE_RULES)
    values = questions.read(questions.INDEXATION, stated)
    indexes = [values[key] for key in ("index_start", "index_end") if key in values]
    if len(indexes) != (0 if "rate_pct" in values else 2):
        raise Refusal(_("Give either the rate or both price indexes."), field="rate_pct")
    if any(each <= 0 for each in indexes):
        raise Refusal(_("A price index is above zero."), field="index_start")
    rate = rate_from_index(*map(Decimal, indexes)) if indexes else values["rate_pct"]
    began = values["began"]
    return Indexation(values["year"], began, values.get("began_to", began), rate)


def _stated(asked: Indexation) -> Stated:
    years = {"year": asked.year, "began": asked.began, "began_to": asked.began_to}
    return {**years, "rate_pct": percent(asked.rate)}
