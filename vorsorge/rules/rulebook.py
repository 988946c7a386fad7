"""All the rules that a fund knows at one moment: the law, its plans and its board's rates."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from vorsorge.rules.calendar import ONE_DAY, year_end, year_start
from vorsorge.rules.collective import FIRST_POINT_VALUE, Reset
from vorsorge.rules.documents import Stated, interest_rate
from vorsorge.rules.errors import Refusal
from vorsorge.rules.indexation import published_rates
from vorsorge.rules.language import say
from vorsorge.rules.law import FIRST_YEAR, LawYear, enacted_years
from vorsorge.rules.measures import Measure
from vorsorge.rules.money import Rate, swiss
from vorsorge.rules.plan import MINIMUM_PLAN, Heading, Plan, inherit, minimum_plan
from vorsorge.rules.terms import Terms


def _built_in() -> dict[str, dict[date, Stated]]:
    return {MINIMUM_PLAN: {year_start(FIRST_YEAR): minimum_plan()}}


def _stated_rates(versions: Mapping[date, Stated]) -> dict[int, Rate]:
    """Where two versions give a rate for one year, the later version holds."""
    tables = (versions[day].get("savings", {}).get("interest_pct") for day in sorted(versions))
    return {
        int(year): interest_rate(rate)
        for table in tables
        if isinstance(table, dict)
        for year, rate in table.items()
    }


@dataclass(frozen=True)
class Rulebook:
    """Immutable: each `with_` method validates a change and returns a new rulebook."""

    laws: Mapping[int, LawYear] = field(default_factory=enacted_years)
    plans: Mapping[str, Mapping[date, Stated]] = field(default_factory=_built_in)
    decisions: Mapping[tuple[str, int, Measure], Rate] = field(default_factory=dict)
    indexation: Mapping[tuple[int, int], Rate] = field(default_factory=published_rates)
    resets: Mapping[tuple[str, int], Reset] = field(default_factory=dict)
    """By the points plan, and the year at whose end it was valued."""
    _terms: dict[tuple[str, int], tuple[Terms, ...]] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )
    _versions: dict[tuple[str, date], Plan] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )

    @cached_property
    def collective(self) -> frozenset[str]:
        """The codes of the plans whose benefits follow a tariff."""
        first = {code: self.stated(code, min(versions)) for code, versions in self.plans.items()}
        return frozenset(
            code for code, stated in first.items() if stated.keys() & {"average", "points"}
        )

    def point_value(self, code: str, year: int) -> Rate:
        """In force during a year: that of the last reset before it."""
        earlier = [key for key in self.resets if key[0] == code and key[1] < year]
        return self.resets[max(earlier)].value if earlier else FIRST_POINT_VALUE

    def law(self, year: int) -> LawYear:
        if year in self.laws:
            return self.laws[year]
        if year < FIRST_YEAR:
            cause = say(
                "there are no legal figures for {year}: the BVG began in {first_year}",
                year=year,
                first_year=FIRST_YEAR,
            )
            raise Refusal(cause)
        cause = say(
            "there are no legal figures for {year}; add them with `vorsorge import law FILE`",
            year=year,
        )
        raise Refusal(cause)

    def code(self, name: str) -> str:
        """The code of the plan that a user means, in whatever case it was typed."""
        if name in self.plans:
            return name
        for code in self.plans:
            if code.casefold() == name.casefold():
                return code
        known = ", ".join(sorted(self.plans))
        cause = say("unknown plan {name!r}; the fund has: {names}", name=name, names=known)
        raise Refusal(cause, field="plan")

    def terms(self, code: str, day: date) -> Terms:
        for terms in self.terms_in(code, day.year):
            if terms.first <= day <= terms.last:
                return terms
        cause = say(
            "plan {plan} is not valid on {day}: it begins on {first}",
            plan=code,
            day=day,
            first=min(self.plans[code]),
        )
        raise Refusal(cause)

    def terms_in(self, code: str, year: int) -> tuple[Terms, ...]:
        """The year's stretches with constant terms. There is one unless a version starts in it."""
        if (code, year) not in self._terms:
            self._terms[code, year] = tuple(self._resolve(code, year))
        return self._terms[code, year]

    def plan(self, code: str, day: date) -> Plan:
        if (code, day) not in self._versions:
            self._lineage(code, day)  # refuses a plan that is not in force
            key = code, max(start for start in self._starts(code) if start <= day)
            if key not in self._versions:  # one version serves many years
                self._versions[key] = Plan.validated(self.stated(code, day))
            self._versions[code, day] = self._versions[key]
        return self._versions[code, day]

    def stated(self, code: str, day: date) -> Stated:
        """The version in force on a day, with all that it inherits."""
        merged: Stated = {}
        for stated in reversed(self._lineage(code, day)):
            merged = inherit(stated, merged)
        return merged

    def with_law(self, stated: Stated) -> "Rulebook":
        law = LawYear.validated(stated)
        return replace(self, laws={**self.laws, law.year: law})

    def with_decision(self, code: str, year: int, measure: Measure, rate: Rate) -> "Rulebook":
        return replace(self, decisions={**self.decisions, (code, year, measure): rate})

    def with_indexation(self, year: int, began: range, rate: Rate) -> "Rulebook":
        return replace(
            self, indexation={**self.indexation, **{(year, each): rate for each in began}}
        )

    def with_reset(self, code: str, year: int, reset: Reset) -> "Rulebook":
        return replace(self, resets={**self.resets, (code, year): reset})

    def with_plan(self, stated: Stated) -> "Rulebook":
        """Add a version, or supersede the one with the same date. Its rates join the board's."""
        plan = self.parse_plan(stated)
        before = self.plans.get(plan.code, {})
        versions = {**before, plan.valid_from: stated}
        old, new, decisions = _stated_rates(before), _stated_rates(versions), dict(self.decisions)
        # Only what the files now say differently replaces a rate that was set by command.
        for year, rate in new.items() - old.items():
            decisions[plan.code, year, Measure.INTEREST] = rate
        if plan.savings.interest_pct is None:
            for year in old.keys() - new.keys():
                decisions.pop((plan.code, year, Measure.INTEREST), None)
        return replace(self, plans={**self.plans, plan.code: versions}, decisions=decisions)

    def parse_plan(self, stated: Stated) -> Plan:
        """A file on top of the plan that it extends. Only its own rates are in `interest_pct`."""
        parent = minimum_plan()
        with suppress(Refusal):  # a faulty heading is reported below, with all other faults
            heading = Heading.validated(
                {k: v for k, v in stated.items() if k in Heading.model_fields}
            )
            parent = self.stated(heading.extends, heading.valid_from)
        savings = {key: value for key, value in parent["savings"].items() if key != "interest_pct"}
        return Plan.validated(inherit(stated, {**parent, "savings": savings}))

    def check(self) -> None:
        """Refuse plans that are each valid but do not fit together, or do not fit the law."""
        for code in self.plans:
            versions = [self.plan(code, start) for start in self._starts(code)]
            if len({(each.supplementary, each.types) for each in versions}) > 1:
                cause = say(
                    "the versions of plan {plan} differ in `supplementary` or in their type; "
                    "give the new type a code of its own, and move its members with plan_change",
                    plan=code,
                )
                raise Refusal(cause)
            if any(each.disability.basis == "target" and not each.primacy for each in versions):
                cause = say("disability.basis: only a plan with [primacy] has a target pension")
                raise Refusal(cause)
            for year in self.laws:
                for terms in self.terms_in(code, year):
                    if terms.ceiling <= max(terms.deduction, terms.threshold):
                        cause = say(
                            "salary.ceiling of plan {plan} is {ceiling} in {year}, "
                            "which is not above its threshold and deduction",
                            plan=code,
                            ceiling=swiss(terms.ceiling),
                            year=year,
                        )
                        raise Refusal(cause)

    def changes_from(self, before: "Rulebook") -> dict[str, int]:
        """For each plan whose terms differ from those of `before`, the first year that does."""

        def substance(rules: Rulebook, code: str, year: int) -> list[object]:
            return [terms.substance() for terms in rules.terms_in(code, year)]

        changed: dict[str, int] = {}
        for code in before.plans:
            for year in sorted(before.laws):
                alike = self.terms_in(code, year) == before.terms_in(code, year)  # is quicker
                if not alike and substance(self, code, year) != substance(before, code, year):
                    changed[code] = year
                    break
        for year, _ in {key for key, _ in self.indexation.items() - before.indexation.items()}:
            changed |= {code: min(year, changed.get(code, year)) for code in before.plans}
        return changed

    def _resolve(self, code: str, year: int) -> Iterable[Terms]:
        law, first, last = self.law(year), year_start(year), year_end(year)
        starts = sorted({max(start, first) for start in self._starts(code) if start <= last})
        ends = [start - ONE_DAY for start in starts[1:]] + [last]
        for start, end in zip(starts, ends, strict=False):
            plan, decided = self.plan(code, start), self._decided(code, start)
            yield Terms.of(plan, law, decided, start, end, self.point_value(code, year))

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
                raise Refusal(
                    say("extends: the plans {names} extend each other", names=", ".join(lineage))
                )
            if code not in self.plans:
                raise Refusal(say("extends: unknown plan {plan!r}; import it first", plan=code))
            begun = [start for start in self.plans[code] if start <= day]
            if not begun:
                cause = say(
                    "plan {plan} is not valid on {day}: it begins on {first}",
                    plan=code,
                    day=day,
                    first=min(self.plans[code]),
                )
                raise Refusal(cause)
            lineage[code] = self.plans[code][max(begun)]
            code = lineage[code].get("extends", MINIMUM_PLAN)
        return list(lineage.values())

    def _decided(self, code: str, day: date) -> dict[Measure, Rate]:
        """A plan follows its parent's board, except for interest if it states `interest_pct`."""
        decided: dict[Measure, Rate] = {}
        for stated in reversed(self._lineage(code, day)):
            if "interest_pct" in stated.get("savings", {}):
                decided.pop(Measure.INTEREST, None)
            for measure in Measure:
                if (rate := self.decisions.get((stated["code"], day.year, measure))) is not None:
                    decided[measure] = rate
        return decided
