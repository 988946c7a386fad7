"""What IAS 19 takes from the statutory side: the assets, and whether a deficit is in sight."""

from collections import Counter
from functools import cached_property

import numpy as np

from vorsorge.actuarial.ias19.model import Recovery
from vorsorge.actuarial.ias19.outlook import Enacted, saves_a_balance
from vorsorge.actuarial.ias19.sharing import Coverage
from vorsorge.rules.calendar import year_end
from vorsorge.rules.documents import Stated
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say
from vorsorge.rules.money import WHOLE, Money, Rate, divide, portion
from vorsorge.rules.rulebook import Rulebook
from vorsorge.valuation import assumptions as statutory_assumptions
from vorsorge.valuation import inputs, setup, storage
from vorsorge.valuation.figures import Figures
from vorsorge.valuation.ias19.assumptions import Financial, RecoveryMeasures
from vorsorge.valuation.inputs import Assets
from vorsorge.valuation.models import Valuation
from vorsorge.valuation.statutory import RATE_SHIFT


class Funding:
    """The fund at the end of a year."""

    def __init__(self, year: int) -> None:
        self.year, self._valuation = year, storage.concluded(setup.KIND).filter(year=year).last()
        recorded = inputs.in_force(inputs.ASSUMPTIONS, year)
        self.stated: Stated = recorded.document if recorded else statutory_assumptions.completed({})

    @cached_property
    def assets(self) -> Assets | None:
        valued = Figures.of(self._valuation).assets if self._valuation else None
        return inputs.assets(self.year) or valued

    def part(self, amount: Money, employer: int) -> Money:
        """An employer's share of what the fund has, by the statutory capital of its people."""
        if not employer or not amount:
            return amount
        return divide(amount * self._capital[employer], self._capital.total() or 1)

    def coverage(self, rule: RecoveryMeasures, rules: Rulebook, money: Financial) -> Coverage:
        """Reserves that the employer waives, or by its practice would, are used up first (9.b)."""
        figures = self._figures
        assets, required = self.assets or figures.assets, figures.capital.required
        if required <= 0:
            raise Refusal(say("recovery: the fund has no liabilities, and so no coverage ratio"))
        cover = assets.available + assets.employer_reserve * rule.employer_waives_reserve
        fall = figures.technical_rate_pct / 100 - rule.technical_rate_pct / WHOLE
        dearer = (figures.sensitivities["rate_down"].required / required) ** (fall / RATE_SHIFT)
        # Step 2 credits what the obligation assumes, so that the two are compatible (principle 3).
        credited = sum(portion(*each) for each in self._credited(rules, money).values())
        needs = figures.yearly_needs | {"credit_interest": credited}
        return Coverage.projected(
            cover / required,
            dearer * (1 + rule.other_increase_pct / WHOLE) - 1,
            sum(needs.values()) / required,
            rule.expected_return_pct / WHOLE,
            rule.horizon_years,
        )

    def recovery(
        self, rule: RecoveryMeasures, coverage: Coverage, rules: Rulebook, money: Financial
    ) -> Recovery | None:
        """From the year after the first deficit, in the plans that allow it (principle 6)."""
        insurer, day = (
            statutory_assumptions.Assumptions.validated(self.stated).insurer,
            year_end(self.year),
        )
        plans = tuple(
            code
            for code, versions in sorted(rules.plans.items())
            if min(versions) <= day
            and rules.plan(code, day).recovery.permitted
            and not all({code, "all"} & set(codes) for _, codes in insurer)
        )
        if coverage.first_deficit is None or not plans:
            return None
        saved = sum(
            portion(capital, max(rate - rule.interest_pct, 0))
            for code, (capital, rate) in self._credited(rules, money).items()
            if code in plans and saves_a_balance(rules.plan(code, day))
        )
        relief = saved / self._figures.capital.required
        return Recovery(
            plans,
            first_year=self.year + 1 + coverage.first_deficit,
            years=coverage.years_to_recover(relief, rule.years),
            interest=rule.interest_pct / WHOLE,
            interest_cut=rule.interest_cut_pct / WHOLE,
            conversion_cut=rule.conversion_cut_pct / WHOLE,
        )

    def _credited(self, rules: Rulebook, money: Financial) -> dict[str, tuple[Money, Rate]]:
        """The capital of each plan's active members, and the interest that it is assumed to get."""
        rates = money.credit_rate_pct, money.minimum_interest_pct
        return {
            code: (capital, Enacted.of(rules, code, self.year).lasting_interest(*rates))
            for code, (capital, _) in self._figures.plans.items()
        }

    @cached_property
    def _figures(self) -> Figures:
        return Figures.of(self._statutory(say("[recovery] is decided on the coverage ratio")))

    @cached_property
    def _capital(self) -> Counter[int]:
        capital = Counter[int]()
        for piece in storage.pieces(
            self._statutory(say("an employer's share follows the capital"))
        ):
            for kind in ("part", "pension"):
                firms, firm = np.unique(piece[f"{kind}s"]["employer"], return_inverse=True)
                sums = np.bincount(firm, piece[f"{kind}_results"]["capital"]).astype(np.int64)
                capital.update(dict(zip(firms.tolist(), sums.tolist(), strict=True)))
        return capital

    def _statutory(self, why: str) -> Valuation:
        if self._valuation is None:
            raise Refusal(
                say(
                    "{why} of the statutory valuation, and {year} has none; "
                    "`vorsorge value {year}` makes it",
                    why=why,
                    year=self.year,
                )
            )
        return self._valuation
