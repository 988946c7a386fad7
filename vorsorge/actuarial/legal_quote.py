"""How an insurer shares a year's result with the funds that it insures (Witzel 2014, 4.8)."""

from dataclasses import dataclass
from typing import Final, Literal

from vorsorge.rules.money import Money, Rate, pct, portion

QUOTE: Final = pct(90)
GOOD_RETURN: Final = pct(6)


@dataclass(frozen=True, slots=True)
class Sharing:
    """In a bad year the last four cover the shortfall, in their order here."""

    year: Literal["normal", "good", "bad"]
    to_surplus_fund: Money
    to_insurer: Money
    strengthening: Money = 0
    from_provisions: Money = 0
    from_insurers_share: Money = 0
    carried_forward: Money = 0
    from_equity: Money = 0


def is_good_year(net_return: Rate, minimum_interest: Rate) -> bool:
    return net_return >= GOOD_RETURN and 3 * minimum_interest < 2 * net_return


def share_result(
    income: Money,
    obligations: Money,
    net_return: Rate,
    minimum_interest: Rate,
    *,
    strengthening: Money = 0,
    solvency_return: Money = 0,
    spare_provisions: Money = 0,
    surplus_fund: Money = 0,
) -> Sharing:
    """The least that the insured get.

    `income` is net investment income, risk and cost premiums, and run-off gains. `obligations` are
    what the contracts guarantee. `strengthening` of provisions is made as far as the money goes.
    `solvency_return` is the income on the required capital, which the insurer takes first in a good
    year. `surplus_fund` limits the loss that may be carried forward.
    """
    quote = portion(income, QUOTE) if income > 0 else income
    if quote < obligations:
        shortfall, covered = obligations - quote, list[Money]()
        for source in (spare_provisions, income - quote, surplus_fund):
            covered.append(min(source, shortfall - sum(covered)))
        provisions, share, carried = covered
        equity = shortfall - sum(covered)
        return Sharing("bad", 0, income - quote - share, 0, provisions, share, carried, equity)

    good = is_good_year(net_return, minimum_interest)
    made = min(strengthening, (income if good else quote) - obligations)
    surplus = income - obligations - made
    if good:
        to_fund = portion(max(surplus - solvency_return, 0), QUOTE)
    else:
        to_fund = quote - obligations - made
    return Sharing("good" if good else "normal", to_fund, surplus - to_fund, made)
