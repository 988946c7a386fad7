import pytest

from tests.fund import Refused, chf

BUYS = '[savings]\ncredits_pct = { 25 = "20" }'


def test_the_exit_statement_shows_three_amounts_and_pays_the_highest(fund, papers, anna):
    anna.book("exit", "2025-06-30")

    paper = papers.issue("exit", anna)

    assert paper.amounts("Under the plan (Art. 15 FZG)") == [50_000 + chf("312.50") + 2_677]
    assert paper.amounts("own contributions with a surcharge of 80%") == [chf("2409.30")]
    assert paper.amounts("Minimum amount (Art. 17 FZG)") == [chf("50312.50") + chf("2409.30")]
    assert paper.amounts("BVG retirement balance (Art. 18 FZG)") == [chf("32864.50")]
    assert paper.row("Your vested benefit: the highest of the three") == ["52'989.50"]
    assert paper.row("Vested benefit at 50") == ["not yet 50"]
    assert paper.row("Civil status") == ["not known"]
    assert paper.row("Withdrawn for a home and not repaid") == ["not known"]
    assert "substitute scheme" in paper.text
    assert paper.adds_up()


def test_a_legal_minimum_above_the_balance_is_topped_up(fund, papers):
    fund.plan("lean", '[savings]\ninterest_pct = { 2025 = "0" }')
    kim = fund.join("2025-01-01", plan="lean", opening_balance=40_000, opening_bvg_balance=40_000)
    kim.book("exit", "2025-12-31")
    fund.close_year(2025)

    paper = papers.issue("exit", kim)

    assert paper.row("Added to reach the legal minimum") == ["500.00", "0.00"]
    assert paper.amounts("Balance on 31.12.2025") == [45_854, 45_854]


def test_only_the_employment_that_ends_is_settled(papers, anna):
    anna.also_join("2025-01-01", employer="Zweite GmbH", salary=40_000)
    anna.book("exit", "2025-06-30", employer="Zweite GmbH")

    paper = papers.issue("exit", anna)

    assert paper.row("Employer") == ["Zweite GmbH"]
    assert paper.amounts("Balance on 30.06.2025") == [677, 677]


def test_the_payout_gives_a_further_edition_with_its_interest(papers, anna):
    anna.book("exit", "2025-06-30")
    papers.issue("exit", anna)
    anna.book("payout", "2025-09-30")

    paper = papers.issue("exit", anna)

    # 52,989.50 and 32,864.50 earn 1.25% for 90 days.
    assert paper.row("Transferred to your new fund on 30.09.2025") == ["-53'155.09", "-32'967.20"]
    assert paper.row("Balance on 30.09.2025") == ["0.00", "0.00"]
    assert paper.described["edition"] == 2
    assert "What happens next" not in paper.text


def test_an_overpayment_is_explained_and_followed_until_it_is_settled(papers, anna):
    anna.book("exit", "2025-06-30")
    anna.book("payout", "2025-06-30")
    anna.book("salary", "2025-01-01", amount=70_000)  # half a year's 10% of 10,000 less

    paper = papers.issue("exit", anna)
    assert paper.row("Balance on 30.06.2025") == ["-500.00", "-500.00"]
    assert "CHF 500.00 is overpaid and owed to the fund" in " ".join(paper.text.split())

    anna.book("claim_settled", "2025-09-30", amount=200)
    paper = papers.issue("exit", anna)
    assert paper.row("Overpayment settled on 30.09.2025") == ["200.00", "200.00"]
    assert paper.row("Balance on 30.09.2025") == ["-300.00", "-300.00"]

    anna.book("claim_settled", "2025-10-31")
    assert "owed to the fund" not in papers.issue("exit", anna).text


def test_what_a_late_raise_leaves_unpaid_is_named(papers, anna):
    anna.book("exit", "2025-06-30")
    anna.book("payout", "2025-06-30")
    anna.book("salary", "2025-01-01", amount=84_000)

    assert "CHF 200.00 is still due to you" in papers.issue("exit", anna).text


def test_the_next_institution_learns_of_marriage_and_home(fund, papers):
    kim = fund.join("2025-01-01", opening_balance=80_000, opening_bvg_balance=40_000)
    kim.book("marriage", "2025-03-31")
    kim.book("home_withdrawal", "2025-06-30", amount=20_000, bvg_amount=10_000)
    kim.book("exit", "2025-09-30")

    paper = papers.issue("exit", kim)

    assert paper.amounts("Vested benefit at the marriage on 31.03.2025") == [chf("81588.50")]
    assert paper.amounts("Withdrawal for a home, 30.06.2025") == [20_000]
    assert paper.amounts("of which BVG share") == [10_000]
    assert paper.amounts("vested benefit before it") == [83_177]
    assert paper.row("more at former institutions") == ["not known"]
    assert paper.row("Pledged for a home") == ["not known"]
    assert paper.pages == 2


def test_without_an_exit_there_is_no_exit_statement(papers, anna):
    for options in ((), ("--on", "2025-06-30")):
        with pytest.raises(Refused, match="No exit is booked"):
            papers.issue("exit", anna, *options)


def test_the_certificate_lists_the_years_buy_ins(fund, papers):
    papers.record_profile()
    fund.plan("rich", BUYS)
    kim, other = fund.join("2025-01-01", plan="rich"), fund.join("2025-01-01", plan="rich")
    for day, amount in (("2025-03-31", 5_000), ("2025-12-31", "1250.50"), ("2026-01-01", 900)):
        kim.book("buy_in", day, amount=amount)
    other.book("transfer_in", "2025-03-31", amount=7_000, bvg_amount=0)

    paper = papers.issue("buy-in", kim, 2025)

    assert [cells[1:] for cells in paper.rows() if cells[0] == "Buy-in"] == [
        ["31.03.2025", "5'000.00"],
        ["31.12.2025", "1'250.50"],
    ]
    assert paper.row("Total received") == ["6'250.50"]
    assert "CHE-123.456.788" in paper.text
    assert paper.pages == 1
    fund.close_year(2025)
    counts = papers.run(2025, "--certificates", "--language", "en")
    assert (counts["issued"], counts["corrected"], counts["unchanged"]) == (0, 0, 1)
    with pytest.raises(Refused, match="no buy-in from this person in 2025"):
        papers.issue("buy-in", other, 2025)


def test_a_reversed_buy_in_is_certified_as_nothing(fund, papers):
    fund.plan("rich", BUYS)
    kim = fund.join("2025-01-01", plan="rich")
    reference = kim.book("buy_in", "2025-03-31", amount=5_000)
    papers.issue("buy-in", kim, 2025)
    kim.reverse(reference)

    paper = papers.issue("buy-in", kim, 2025)

    assert paper.row("Total received") == ["0.00"]
    assert "Corrected edition" in paper.text


def test_money_that_has_not_arrived_is_not_certified(fund, papers):
    fund.plan("rich", BUYS)
    kim = fund.join("2025-01-01", plan="rich")
    kim.book("buy_in", "2026-03-31", amount=5_000)
    kim.book("buy_in", "2026-12-28", amount=1_000)

    assert papers.issue("buy-in", kim, 2026).row("Total received") == ["5'000.00"]
