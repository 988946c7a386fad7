from zipfile import ZipFile

import pytest
from pypdf import PdfReader

from tests.accounts.pensions.files import earner
from tests.fund import Refused
from tests.valuation.small import pensioner, value
from vorsorge.exchange.pdf import blocks
from vorsorge.valuation.assumption_labels import LABELS
from vorsorge.valuation.assumptions import Assumptions


def pages_of(path):
    return [page.extract_text() for page in PdfReader(path).pages]


def test_the_report_marks_the_sample_basis_on_every_page(fund):
    earner(fund)
    pensioner(fund)

    result = value(fund, 2025, 600_000, "--pdf", fund.folder / "report.pdf")

    pages = pages_of(fund.folder / "report.pdf")
    assert all("SAMPLE BASIS" in page for page in pages)
    assert f"{result['coverage_pct']:.2f}%" in pages[0]
    assert "171'000" in pages[0]


def test_a_fund_without_obligations_still_gets_its_files(fund):
    value(fund, 2025, 0, "--pdf", fund.folder / "a.pdf", "--xlsx", fund.folder / "a.xlsx")

    assert "no obligations" in pages_of(fund.folder / "a.pdf")[0]


def test_names_stay_as_they_are_in_a_pdf(tmp_path):
    names = ["Čović", "Łukasz Şahin", "Nguyễn", "Müller & Cie <b>"]
    content = [*map(blocks.paragraph, names), blocks.table(["Name"], [[" ".join(names * 9)]])]
    (tmp_path / "a.pdf").write_bytes(blocks.document(content, title="Names", footer=""))

    assert set(names) <= set(pages_of(tmp_path / "a.pdf")[0].splitlines())


def test_the_workbook_has_each_member_and_no_formula(fund):
    earner(fund, last_name="=1+1", first_name="<r>Čović</r>", employer="@SUM(A1)")
    pensioner(fund)

    value(fund, 2025, 600_000, "--xlsx", fund.folder / "a.xlsx")

    with ZipFile(fund.folder / "a.xlsx") as book:
        sheets = [book.read(f"xl/worksheets/sheet{n}.xml").decode() for n in range(1, 6)]
    assert all("SAMPLE BASIS" in sheet and "<f>" not in sheet for sheet in sheets)
    for cell in ("<t>=1+1</t>", "&lt;r&gt;Čović", "<t>@SUM(A1)</t>", "<v>171000</v>"):
        assert cell in sheets[2]
    assert "<v>24000</v>" in sheets[3]


def test_a_file_that_cannot_be_written_loses_no_valuation(fund):
    earner(fund)

    with pytest.raises(Refused, match=r"cannot be written.*`vorsorge valuation \d+`"):
        value(fund, 2025, 1, "--pdf", fund.folder / "missing" / "a.pdf")
    assert fund.json("valuation")["assets"] == "1.00"


def test_the_report_has_words_for_every_assumption():
    keys = {
        f"{name}.{key}" if key else name
        for name, field in Assumptions.model_fields.items()
        for key in getattr(field.annotation, "model_fields", [""])
    }
    assert keys == set(LABELS)
