"""All the rules that a fund knows at one moment: the law, its plans and its board's rates."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date

from vorsorge.rules.calendar import ONE_DAY, year_end, year_start
from vorsorge.rules.documents import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.law import FIRST_YEAR, LawYear, enacted_years
from vorsorge.rules.money import Rate, swiss
from vorsorge.rules.plan import MINIMUM_PLAN, Plan, inherit, minimum_plan
from vorsorge.rules.terms import Terms


def _built_in() -> dict[str, dict[date, Stated]]:
    return {MINIMUM_PLAN: {year_start(FIRST_YEAR): minimum_plan()}}


@dataclass(frozen=True)
class Rulebook:
    """Immutable: each `with_` method validates a change and returns a new rulebook."""

    laws: Mapping[int, LawYear] = field(default_factory=enacted_years)
    plans: Mapping[str, Mapping[date, Stated]] = field(default_factory=_built_in)
    board_rates: Mapping[tuple[str, int], Rate] = field(default_factory=dict)
    _terms: dict[tuple[str, int], tuple[Terms, ...]] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    def law(self, year: int) -> LawYear:
        if year in self.laws:
            return self.laws[year]
        if year < FIRST_YEAR:
            raise Refusal(f"there are no legal figures for {year}: the BVG began in {FIRST_YEAR}")
        raise Refusal(
            f"there are no legal figures for {year}; add them with `vorsorge import law FILE`"
        )

    def code(self, name: str) -> str:
        """The code of the plan that a user means, in whatever case it was typed."""
        if name in self.plans:
            return name
        for code in self.plans:
            if code.casefold() == name.casefold():
                return code
        known = ", ".join(sorted(self.plans))
        raise Refusal(f"unknown plan {name!r}; the fund has: {known}", field="plan")

    def terms(self, code: str, day: date) -> Terms:
        for terms in self.terms_in(code, day.year):
            if terms.first <= day <= terms.last:
                return terms
        raise Refusal(f"plan {code} is not valid on {day}: it begins on {min(self.plans[code])}")

    def terms_in(self, code: str, year: int) -> tuple[Terms, ...]:
        """The year's stretches with constant terms. There is one unless a version starts in it."""
        if (code, year) not in self._terms:
            self._terms[code, year] = tuple(self._resolve(code, year))
        return self._terms[code, year]

    def plan(self, code: str, day: date) -> Plan:
        return Plan.validated(self.stated(code, day))

    def stated(self, code: str, day: date) -> Stated:
        """The version in force on a day, with all that it inherits."""
        merged: Stated = {}
        for stated in reversed(self._lineage(code, day)):
            merged = inherit(stated, merged)
        return merged

    def with_law(self, stated: Stated) -> "Rulebook":
        law = LawYear.validated(stated)
        return replace(self, laws={**self.laws, law.year: law})

    def with_board_rate(self, code: str, year: int, rate: Rate) -> "Rulebook":
        return replace(self, board_rates={**self.board_rates, (code, year): rate})

    def with_plan(self, stated: Stated) -> "Rulebook":
        """Add a version, or supersede the one with the same date. Its rates join the board's."""
        plan = Plan.validated(inherit(stated, minimum_plan()))
        versions = {**self.plans.get(plan.code, {}), plan.valid_from: stated}
        rates = {
            (plan.code, year): rate for year, rate in (plan.savings.interest_pct or {}).items()
        }
        return replace(
            self,
            plans={**self.plans, plan.code: versions},
            board_rates={**self.board_rates, **rates},
        )

    def check(self) -> None:
        """Refuse plans that are each valid but do not fit together, or do not fit the law."""
        for code in self.plans:
            for start in self._starts(code):
                self.plan(code, start)
            for year in self.laws:
                for terms in self.terms_in(code, year):
                    if terms.ceiling <= max(terms.deduction, terms.threshold):
                        raise Refusal(
                            f"salary.ceiling of plan {code} is {swiss(terms.ceiling)} in {year}, "
                            "which is not above its threshold and deduction"
                        )

    def changes_from(self, before: "Rulebook") -> dict[str, int]:
        """For each plan whose terms differ from those of `before`, the first year that does."""

        def substance(rules: Rulebook, code: str, year: int) -> list[object]:
            return [terms.substance() for terms in rules.terms_in(code, year)]

        changed: dict[str, int] = {}
        for code in before.plans:
            for year in sorted(before.laws):
                if substance(self, code, year) != substance(before, code, year):
                    changed[code] = year
                    break
        return changed

    def _resolve(self, code: str, year: int) -> Iterable[Terms]:
        law, first, last = self.law(year), year_start(year), year_end(year)
        starts = sorted({max(start, first) for start in self._starts(code) if start <= last})
        ends = [start - ONE_DAY for start in starts[1:]] + [last]
        for start, end in zip(starts, ends, strict=False):
            yield Terms.of(self.plan(code, start), law, self._board_rate(code, start), start, end)

    def _starts(self, code: str) -> set[date]:
        """The days on which a plan may change: its own versions', and those of its ancestors."""
        family, found = set(), {code}
        while found:
            family |= found
            parents = {
                stated.get("extends", MINIMUM_PLAN)
                for member in found
                for stated in self.plans.get(member, {}).values()
            }
            found = parents - family
        first = min(self.plans[code])
        return {day for member in family for day in self.plans.get(member, ()) if day >= first}

    def _lineage(self, code: str, day: date) -> list[Stated]:
        """The versions in force on a day: the plan's, its parent's, and so on to the minimum."""
        lineage: dict[str, Stated] = {}
        while MINIMUM_PLAN not in lineage:
            if code in lineage:
                raise Refusal(f"extends: the plans {', '.join(lineage)} extend each other")
            if code not in self.plans:
                raise Refusal(f"extends: unknown plan {code!r}; import it first")
            begun = [start for start in self.plans[code] if start <= day]
            if not begun:
                raise Refusal(
                    f"plan {code} is not valid on {day}: it begins on {min(self.plans[code])}"
                )
            lineage[code] = self.plans[code][max(begun)]
            code = lineage[code].get("extends", MINIMUM_PLAN)
        return list(lineage.values())

    def _board_rate(self, code: str, day: date) -> Rate | None:
        """A plan follows its parent's board unless it states `interest_pct` itself."""
        for stated in self._lineage(code, day):
            rate = self.board_rates.get((stated["code"], day.year))
            if rate is not None or "interest_pct" in stated.get("savings", {}):
                return rate
        return None
