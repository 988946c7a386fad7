import pytest

from tests.fund import Refused

TRANSFER = {"amount": 10_000, "bvg_amount": 4_000}


@pytest.fixture
def kim(fund):
    return fund.join("2024-01-01", salary=0)


def faults(fund, rows):
    """Where each error is. Nothing may have been stored."""
    events = fund.event_count()
    with pytest.raises(Refused) as refused:
        fund.import_transactions(rows)
    assert fund.event_count() == events
    return [line.partition(":")[0] for line in str(refused.value).splitlines()[1:]]


@pytest.mark.parametrize(
    ("changes", "column", "cause"),
    [
        ({"bvg_amount": ""}, "bvg_amount", "needs a value"),
        ({"bvg_amount": "10000.01"}, "bvg_amount", "above the total"),
        ({"bvg_amount": "-0.01"}, "bvg_amount", "negative"),
        ({"amount": 0, "bvg_amount": 0}, "amount", "not above zero"),
        ({"amount": "10.000"}, "amount", "ambiguous"),
        ({"date": "2023-12-31"}, "date", "not insured on 2023-12-31"),
        ({"type": "transfer_inn"}, "type", "did you mean transfer_in"),
        ({"ahv_number": "756.1234.5678.97"}, "ahv_number", "no member"),
        ({"reference": ""}, "reference", ""),
        ({"end_date": "2024-12-31"}, "end_date", "takes no value"),
        ({"plan": "gold"}, "plan", "unknown plan"),
        ({"employer": "Exemple SA"}, "employer", "not insured with this employer"),
    ],
)
def test_one_wrong_cell_is_named_and_nothing_is_stored(fund, kim, changes, column, cause):
    good, bad = (kim.transaction("transfer_in", "2024-06-30", **TRANSFER) for _ in range(2))

    with pytest.raises(Refused, match=f"row 3, column {column}: .*{cause}"):
        fund.import_transactions([good, bad | changes])

    assert kim.balance("2024-12-31") == 0


@pytest.mark.parametrize("bvg_amount", [0, 10_000])
def test_the_bvg_share_may_be_nothing_or_everything(kim, bvg_amount):
    kim.book("transfer_in", "2024-12-31", amount=10_000, bvg_amount=bvg_amount)

    assert kim.bvg_balance("2024-12-31") == bvg_amount


def test_the_errors_of_all_rows_come_in_one_pass(fund, kim):
    rows = [
        kim.transaction("transfer_in", "2025-06-30", amount=1, bvg_amount=2),
        kim.transaction("salary", "2024-01-01", amount="85.000"),
        kim.transaction("unpaid_leave", "2024-05-01", end_date="2024-04-30"),
        kim.transaction("salary", "2024-02-01", amount=85_000),
        kim.transaction("reversal", "2024-02-01", reverses="nothing"),
    ]

    assert faults(fund, rows) == [
        "row 2, column bvg_amount",
        "row 3, column amount",
        "row 4, column end_date",
        "row 6, column reverses",
    ]


def test_a_year_without_figures_is_blamed_on_its_own_rows(fund, kim):
    days = ("2025-01-01", "2052-01-01", "2062-01-01")
    rows = [kim.transaction("salary", day, amount=85_000) for day in days]

    assert faults(fund, rows) == ["row 3, column date", "row 4, column date"]


def test_a_conflict_with_a_stored_fact_is_blamed_on_its_own_row_and_hides_no_other(fund, kim):
    kim.book("unpaid_leave", "2024-06-01", end_date="2024-06-30")
    rows = [
        kim.transaction("unpaid_leave", "2024-03-01", end_date="2024-08-31"),
        kim.transaction("salary", "2024-04-01", amount=85_000),
        kim.transaction("transfer_in", "2024-10-01", amount=1, bvg_amount=2),
    ]

    assert [fault.partition(",")[0] for fault in faults(fund, rows)] == ["row 2", "row 4"]


def test_the_reversal_of_an_unreadable_row_is_no_error_of_its_own(fund, kim):
    unreadable = kim.transaction("salary", "2024-04-01", amount="85.000")
    reversal = kim.transaction("reversal", "2024-05-01", reverses=unreadable["reference"])

    assert faults(fund, [unreadable, reversal]) == ["row 2, column amount"]


def test_the_same_row_again_is_skipped(fund, kim):
    row = kim.transaction("transfer_in", "2024-12-31", **TRANSFER)

    first, second = fund.import_transactions([row, row]), fund.import_transactions([row])

    assert (first["booked"], first["repeated"]) == (1, 1)
    assert (second["booked"], second["repeated"]) == (0, 1)
    assert kim.balance("2024-12-31") == 10_000


def test_a_repeat_does_not_bring_back_what_was_reversed(fund, kim):
    row = kim.transaction("transfer_in", "2024-12-31", **TRANSFER)
    fund.import_transactions([row])
    kim.reverse(row["reference"])

    fund.import_transactions([row])

    assert kim.balance("2024-12-31") == 0


def test_a_reference_is_unique_in_the_fund(fund, kim, settings):
    settings.CHUNK_SIZE = 1
    row = kim.transaction("transfer_in", "2024-06-30", **TRANSFER)
    clashes = [row | {"amount": 10_001}, row | {"ahv_number": fund.join("2024-01-01").ahv_number}]

    for clash in clashes:
        assert faults(fund, [row, clash]) == ["row 3, column reference"]
    fund.import_transactions([row])
    for clash in clashes:
        assert faults(fund, [clash]) == ["row 2, column reference"]


def test_a_replacement_and_a_reversal_may_stand_before_what_they_correct(fund, kim):
    wrong = kim.transaction("salary", "2025-01-01", amount=8_000)
    reversal = kim.transaction("reversal", "2025-02-01", reverses=wrong["reference"])
    right = kim.transaction("salary", "2025-01-01", amount=80_000)

    fund.import_transactions([right, reversal, wrong])

    assert kim.balance("2025-12-31") == 5_354


def test_one_file_takes_a_reversed_job_with_its_reversed_salary(fund, kim):
    """The same four rows are accepted one file at a time."""
    job = {"employer": "Exemple SA", "plan": "bvg-minimum"}
    entry = kim.transaction("entry", "2025-01-01", salary=40_000, **job)
    salary = kim.transaction("salary", "2025-07-01", amount=50_000, **job)
    reversals = [
        kim.transaction("reversal", "2025-08-01", reverses=row["reference"])
        for row in (salary, entry)
    ]

    fund.import_transactions([entry, salary, *reversals])

    assert kim.balance("2025-12-31") == 0


def test_zeros_in_the_columns_that_a_row_does_not_use_are_ignored(fund, kim):
    zeros = {"bvg_amount": 0, "degree_pct": 0}

    fund.import_transactions([kim.transaction("salary", "2025-01-01", amount=80_000, **zeros)])

    assert kim.balance("2025-12-31") == 5_354


def test_a_dry_run_says_whose_closed_years_would_change_and_stores_nothing(fund, kim):
    fund.close_year(2024)
    rows = [kim.transaction("transfer_in", "2024-06-30", **TRANSFER)]

    preview = fund.import_transactions(rows, "--dry-run")

    assert (preview["corrected_members"], preview["totals"]["transfer_in"]) == (1, "10000.00")
    assert kim.balance("2024-12-31") == 0
    assert fund.import_transactions(rows)["booked"] == 1


def test_one_file_takes_a_fact_reversed_restored_and_reversed_again(fund, kim):
    """The same four rows are accepted one file at a time."""
    rows = [kim.transaction("transfer_in", "2024-06-30", **TRANSFER)]
    for day, target in (("2025-01-01", 0), ("2025-01-02", 1), ("2025-01-03", 0)):
        rows.append(kim.transaction("reversal", day, reverses=rows[target]["reference"]))

    fund.import_transactions(rows)

    assert kim.balance("2025-12-31") == 0
