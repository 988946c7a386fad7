import pytest

from tests.exchange.tables.samples import MEMBERS, Reading, write_workbook


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes as a file."""

    def read(content, columns=MEMBERS):
        path = tmp_path / "table.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return Reading(path, columns)

    return read


@pytest.fixture
def read_sheet(tmp_path):
    """Reads rows as the only sheet of a workbook."""

    def read_sheet(rows, columns=MEMBERS, **options):
        return Reading(write_workbook(tmp_path / "table.xlsx", {"Data": rows}, **options), columns)

    return read_sheet
