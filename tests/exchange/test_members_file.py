import pytest
from django.db import connection

from tests.fund import Member, Refused
from vorsorge.accounts.models import Head, Receipt, StoredEvent
from vorsorge.members.models import Person


def refusal(fund, rows):
    with pytest.raises(Refused) as refused:
        fund.import_members(rows)
    assert fund.verify()["members"] == 0
    return str(refused.value)


@pytest.mark.parametrize(
    ("column", "value", "cause"),
    [
        ("salary", "85.000", "ambiguous"),
        ("salary", "-1", "negative"),
        ("salary", "", "empty|missing|required"),
        ("ahv_number", "7.56004E+12", "digits"),
        ("ahv_number", "756.1234.5678.98", "check digit"),
        ("plan", "gold", "unknown plan 'gold'"),
        ("entry_date", "1985-04-11", "before the birth"),
        ("entry_date", "2025-02-29", "2025-02-29"),
        ("birth_date", "03/04/1985", "03/04/1985"),
        ("sex", "x", "x"),
        ("employment_pct", "0", "above 0"),
        ("employment_pct", "100.01", "100"),
        ("opening_balance", "-5", "negative"),
        ("opening_bvg_balance", "1000.01", "above the total"),
        ("opening_bvg_balance", "", "needs its BVG share"),
    ],
)
def test_one_wrong_cell_is_named_and_nothing_is_stored(fund, column, value, cause):
    extras = {"opening_balance": 1_000, "opening_bvg_balance": 1_000}
    good, bad = (fund.member_row("2025-01-01", **extras) for _ in range(2))

    with pytest.raises(Refused, match=f"row 3, column {column}: .*({cause})"):
        fund.import_members([good, bad | {column: value}])

    assert fund.event_count() == 0


def test_the_errors_of_all_rows_come_in_one_pass_in_their_order(fund, settings):
    settings.CHUNK_SIZE = 2
    rows = [
        fund.member_row("2025-01-01", salary="85.000", plan="gold"),
        fund.member_row("2025-01-01"),
        fund.member_row("1980-01-01"),
        fund.member_row("2025-01-01", opening_balance=1, opening_bvg_balance=2),
    ]

    heading, *lines = refusal(fund, rows).splitlines()

    assert "4 errors; nothing was stored" in heading
    assert [line.partition(":")[0] for line in lines] == [
        "row 2, column salary",
        "row 2, column plan",
        "row 4, column entry_date",
        "row 5, column opening_bvg_balance",
    ]


def test_the_errors_of_one_row_come_in_one_pass(fund):
    wrong = {"salary": -1, "employment_pct": 120, "opening_balance": 1, "opening_bvg_balance": 2}

    message = refusal(fund, [fund.member_row("2025-01-01", plan="gold", **wrong)])

    for column in ("plan", "salary", "employment_pct", "opening_bvg_balance"):
        assert f"row 2, column {column}:" in message


def test_a_missing_column_is_named(fund):
    row = fund.member_row("2025-01-01")
    del row["birth_date"]

    assert "birth_date" in refusal(fund, [row])


def test_a_repeat_changes_nothing_and_a_longer_file_adds_the_rest(fund):
    rows = [fund.member_row("2025-01-01") for _ in range(3)]
    fund.import_members(rows[:2])
    fund.close_year(2025)
    events = fund.event_count()

    assert fund.import_members(rows[:2])["repeated"] == 2
    assert fund.event_count() == events
    result = fund.import_members(rows)
    assert (result["booked"], result["repeated"]) == (1, 2)


def test_a_repeat_in_another_spelling_changes_nothing(fund):
    row = fund.member_row("2025-01-01")
    fund.import_members([row])
    spelled = {"salary": "CHF 80'000.-", "entry_date": "01.01.2025", "employer": "BEISPIEL AG"}

    assert fund.import_members([row | spelled])["repeated"] == 1


def test_a_repeat_with_the_defaults_written_out_changes_nothing(fund):
    row = fund.member_row("2025-01-01")
    fund.import_members([row])
    defaults = {"employment_pct": 100, "opening_balance": 0, "opening_bvg_balance": 0}

    assert fund.import_members([row | defaults])["repeated"] == 1


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"salary": 90_000}, "already insured"),
        ({"last_name": "Beispiel"}, "column last_name: .*belongs to Muster, Kim"),
        ({"employer": "Exemple SA", "birth_date": "1958-04-12"}, "column birth_date: .*differs"),
        ({"employer": "Exemple SA", "sex": "f"}, "column sex: .*differs"),
    ],
)
def test_a_known_number_with_other_content_is_refused(fund, changes, cause):
    kim = fund.join("2025-01-01")

    with pytest.raises(Refused, match=cause):
        fund.import_members([kim.row | changes])


def test_a_dry_run_gives_the_control_totals_and_stores_nothing(fund):
    rows = [fund.member_row("2025-01-01", salary=salary) for salary in ("80000.50", 60_000)]

    preview = fund.import_members(rows, "--dry-run")

    assert (preview["booked"], preview["totals"]["salary"]) == (2, "140000.50")
    assert fund.event_count() == 0
    assert fund.import_members(rows) == preview | {"dry_run": False}


def test_an_employer_is_created_only_on_request(fund):
    fund.join("2025-01-01")
    path = fund.table("new.csv", [fund.member_row("2025-01-01", employer="Beispeil AG")])

    with pytest.raises(Refused, match=r"row 2, column employer: .*did you mean 'Beispiel AG'"):
        fund.run("import", "members", path)
    created = fund.json("import", "members", path, "--create-employers")["new_employers"]
    assert created == ["Beispeil AG"]


def test_a_salary_at_the_threshold_is_recorded_with_a_warning(fund):
    rows = [fund.member_row("2025-01-01", salary=salary) for salary in ("22680.01", "22680")]

    (warning,) = fund.import_members(rows)["warnings"]

    assert warning.startswith("row 3")
    assert warning in fund.stderr
    assert Member(fund, rows[1]).show("2025-12-31")["insured_salary"] == "0.00"


def _rows_scanned():
    """By this transaction, in the tables that grow with the members."""
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT sum(seq_tup_read) FROM pg_stat_xact_user_tables WHERE relname = ANY(%s)",
            [[each._meta.db_table for each in (Person, Receipt, Head, StoredEvent)]],
        )
        return cursor.fetchone()[0]


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite always takes an index")
def test_a_chunk_does_not_scan_what_the_chunks_before_it_have_stored(fund, settings):
    """As in a large import, the planner's statistics know nothing of the new rows."""
    settings.CHUNK_SIZE = 10
    with connection.cursor() as cursor:
        cursor.execute("ANALYZE")
    before = _rows_scanned()

    fund.import_members([fund.member_row("2025-01-01") for _ in range(60)])

    assert _rows_scanned() - before < 60
