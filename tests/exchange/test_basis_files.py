import math

import pytest
import xlsxwriter

from vorsorge.actuarial.basis import Quantity
from vorsorge.exchange.basis_files import read_basis
from vorsorge.exchange.index_file import read_index_history
from vorsorge.rules.errors import Refusal

DEATH = Quantity.PENSIONER_MORTALITY
AXIS = '<Axis>\n<Y t="60">0.1</Y>\n<Y t="61">1</Y></Axis>'


@pytest.fixture
def write(tmp_path):
    def file(text, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_text(text, encoding=encoding)
        return tmp_path / name

    return file


def xtbml(values=AXIS, axes=("Age",), content="Annuitant Mortality", meta=""):
    definitions = "".join(f"<AxisDef><AxisName>{axis}</AxisName></AxisDef>" for axis in axes)
    return (
        f"<XTbML><ContentType>{content}</ContentType><TableName>Made up, Female</TableName>"
        f"<Table><MetaData>{meta}{definitions}</MetaData><Values>{values}</Values></Table></XTbML>"
    )


@pytest.mark.parametrize(
    "text",
    [
        "age,qx_men,qx_women\n60,0.012,0.006\n61,1,1\n",
        "Alter;qx;qy\n61;1;1\n60;0,012;6,0E-03\n",
        "sex,age,pensioner_mortality\nm,60,12‰\nm,61,1\nw,60,0.6%\nw,61,100%\n",
    ],
)
def test_layouts_read_alike(write, text):
    basis = read_basis([write(text)], "Own")
    assert basis.at(DEATH, ["m", "f"], 60, 2025).tolist() == [0.012, 0.006]
    assert not basis.sample


def test_a_workbook_and_a_second_file_make_one_basis(write, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([["Our table"], ["age", "qx_men"], [60, 0.012], [61, 1]]):
            sheet.write_row(number, 0, row)
    basis = read_basis([tmp_path / "book.xlsx", write(xtbml(), "women.xml", "utf-16")], "Own")
    assert basis.at(DEATH, ["m", "f"], 60, 2025).tolist() == [0.012, 0.1]


def test_generational_tables(write):
    trend = write("age,qx,improvement\n60,0.02,0.01\n61,1,0\n")
    assert read_basis([trend], "", 2020).at(DEATH, "m", 60, 2030) == pytest.approx(
        0.02 / math.e**0.1
    )
    with pytest.raises(Refusal, match="add a column base_year"):
        read_basis([trend], "")

    long = write("age,year,qx\n60,2020,0.02\n60,2021,0.01\n")
    values = '<Axis t="60"><Axis><Y t="2020">0.02</Y><Y t="2021">0.01</Y></Axis></Axis>'
    for path in (long, write(xtbml(values, ("Age", "Year")), "grid.xml")):
        assert read_basis([path], "").at(DEATH, "f", 60, [2020, 2021]).tolist() == [0.02, 0.01]


def test_every_assumption_and_every_missing_table_is_noted(write):
    rows = "".join(
        f"{age},0.02,{'0.01,0.005' if age < 65 else ','},0.5,{age - 3}\n" for age in range(60, 101)
    )
    header = "age,qx,active_mortality,disability_men,spouse_probability,spouse_age\n"
    basis = read_basis([write(header + rows)], "Own")
    notes = "\n".join(basis.notes)

    for quantity, age, value, note in [
        ("widowed_mortality", 70, 0.02, "the general mortality qx stands in"),
        ("active_mortality", 64, 0.01, "a table that names no sex stands in"),
        ("active_mortality", 65, 0.02, "pensioners applies after age 64: active_mortality"),
        ("pensioner_mortality", 101, 1, "nobody lives beyond age 101"),
        ("disability", 65, 0, "taken as 0 after age 64: disability of men"),
        ("spouse_probability", 105, 0.5, "the last figure holds after age 100"),
        ("spouse_age", 105, 102, "the age difference stays the same"),
    ]:
        assert basis.at(Quantity(quantity), "m", age, 2025) == value
        assert note in notes
    assert "lacks disability of women; recovery of men and women" in notes


def test_an_xtbml_file_named_like_a_column_holds_that_column(write):
    path = write(xtbml(content="Termination Voluntary"), "turnover_men.xml")
    assert list(read_basis([path], "").curves) == [("turnover", "m")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("age,qx\n60,0.1\n63,1\n", "row 3, column qx: a gap .* ages 61 to 62"),
        ("age,qx\n60,0.1\n61,\n62,1\n", "row 4, column qx: a gap .* age 61"),
        ("age,qx\n60,-0.1\n61,8.2\n", r"(?s)row 2.*outside 0..1\n.*row 3.*per mille"),
        ("age,qx\n30,0.6\n31,0.7\n", "row 2, column qx: 0.6 at age 30 is too high.*per mille"),
        ("age,qx\n60,0.1\n60,0.1\n", "row 3, column qx: age 60 is given twice"),
        ("age,qx\n60,nan\n", 'row 2, column qx: "nan" is not a number'),
        ("age,qx\n131,1\n", "row 2: age 131 is not in 0..130"),
        ("age,qx\n", "no figures"),
        ("age,sex,qx_men\n60,f,0.1\n", "row 2.*for men, but the row is not"),
        ("age,year,qx\n60,2020,0.1\n60,2021,0.1\n61,2020,1\n", "row 4.*age 61 in 2021"),
        ("age,qx,improvement,base_year\n60,0.1,1.5,2020\n", "row 2.*no yearly improvement"),
        ("age,qx,improvement,base_year\n60,0.1,0,2020\n61,1,,\n", "no improvement rate at age 61"),
        ("age,qx,base_year\n60,0.1,2020\n61,1,2021\n", "one calendar year, not 2020, 2021"),
        (xtbml(AXIS.replace("0.1", "7")), "row 2: 7 at age 60 is outside"),
        (xtbml(AXIS.replace("61", "62")), "row 3: a gap"),
        (xtbml()[:-9], "cut off in line 3"),
        (xtbml(axes=("Age", "Duration")), "only Age, or Age and Year"),
        (xtbml(content="Projection Scale"), "not mortality"),
        (xtbml(meta="<ScalingFactor>3</ScalingFactor>"), "only unscaled"),
        (
            xtbml(meta="<MinScaleValue>60</MinScaleValue><MaxScaleValue>62</MaxScaleValue>"),
            "age 62",
        ),
        ('<!DOCTYPE XTbML [<!ENTITY a "0.1">]>' + xtbml(), "DOCTYPE"),
        ("<html></html>", "not XTbML"),
        pytest.param("<XTbML>" * 30, "20 nested elements", id="deep"),
        pytest.param("<XTbML>" + " " * 5_000_000, "5 MB", id="large"),
    ],
)
def test_faults_are_refused_by_file_and_row(write, text, cause):
    with pytest.raises(Refusal, match=cause):
        read_basis([write(text)], "Own")


def test_an_index_history_by_level_or_by_performance(write):
    levels = "date,index,bond_yield_pct\n30.09.2009,200,\n31.12.2009,90,2\n30.09.2010,210,0.5\n"
    for text in (levels, "year;performance_pct;bond_yield_pct\n2010;5;0,5%\n"):
        history = read_index_history(write(text))
        assert history.performances == pytest.approx({2010: 0.05})
        assert history.bond_yield(2010) == 0.005
    with pytest.raises(Refusal, match="lacks the performance to September 2008, 2009"):
        history.past(2010, 3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,index\n2009,100\n2009,101\n", "row 3: the month is given twice"),
        ("year;index\n2009;990\n2010;1,050\n", "row 3, column index: -100% in a year"),
        ("year,index\n2009,0\n", "row 2, column index: .* above zero"),
        ("date,index\n2009-09-01,100\n", "row 2, column date: .* not the end of a month"),
        ("year,bond_yield_pct\n2009,150\n", "row 2, column bond_yield_pct"),
        ("date,performance_pct\n2009-12-31,5\n", "for the year to September"),
        ("index,bond_yield_pct\n100,2\n", "row 2: the row needs a date"),
    ],
)
def test_faults_of_an_index_history(write, text, cause):
    with pytest.raises(Refusal, match=cause):
        read_index_history(write(text))
