"""An employer's salaries in a spreadsheet, for payrolls that do not speak ELM."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from io import BytesIO
from pathlib import Path
from typing import Any, Final

from vorsorge.accounts.domain.catalogue import value_faults
from vorsorge.books.payroll.reports import (
    Delivery,
    Employed,
    Line,
    Occasion,
    Particulars,
    SalaryNotice,
    merged,
)
from vorsorge.exchange.columns import columns
from vorsorge.exchange.imports import FileRefused
from vorsorge.exchange.tables import DATE, CellParser, Column, Problem, Table, choice
from vorsorge.exchange.tables.cells import Context, Number, Value
from vorsorge.exchange.tables.vocabulary import HEADERS
from vorsorge.exchange.translations import TYPES
from vorsorge.rules.calendar import ONE_DAY
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import say

FORMAT: Final = "Spreadsheet"
_LEAVE: Final = ("unpaid_leave", *TYPES["unpaid_leave"])
_TYPES: Final[Mapping[str, tuple[str, ...]]] = {
    Occasion.ENTRY: TYPES["entry"],
    Occasion.CHANGE: (
        "salary", "Mutation", "Änderung", "modification", "mutazione",
        *TYPES["salary"], *TYPES["employment_level"], *TYPES["plan_change"],
    ),
    Occasion.EXIT: TYPES["exit"],
    Occasion.RETIREMENT: TYPES["retirement"],
}  # fmt: skip
_EXIT_DATE: Final = (
    "Exit", "Leaving date", "Austritt", "Austrittsdatum", "Austritt per", "Sortie",
    "Date de sortie", "Uscita", "Data di uscita",
)  # fmt: skip
_NO_END: Final = re.compile(r"31[./-]12[./-]9999|12/31/9999|9999-?12-?31|2958465")
"""As payroll programs write it. The last is Excel's number for that day."""


def _last_day(cell: Value, context: Context) -> date | None:
    text = f"{cell.value:.0f}" if isinstance(cell, Number) else str(cell)
    return None if _NO_END.fullmatch(text) else DATE.read(cell, context)


COLUMNS: Final = (
    *columns(("ahv_number", "last_name", "first_name"), ("birth_date", "sex")),
    Column("type", choice({**_TYPES, _LEAVE[0]: _LEAVE[1:]}), HEADERS["type"]),
    *columns((), ("date", "salary", "employment_pct", "plan", "end_date", "entry_date")),
    Column("exit_date", CellParser(_last_day, DATE.units), _EXIT_DATE),
    *columns((), ("civil_status", "marriage_date", "employer")),
)
_TEMPLATE: Final = {
    "en": (
        "AHV number;Last name;First name;Birth date;Sex;Type;Date;Annual salary;"
        "Employment level;Plan;End date",
        "entry;change;unpaid leave;exit;retirement",
    ),
    "de": (
        "AHV-Nr.;Name;Vorname;Geburtsdatum;Geschlecht;Mutationsart;Datum;Jahreslohn;"
        "Beschäftigungsgrad;Plan;Enddatum",
        "Eintritt;Änderung;unbezahlter Urlaub;Austritt;Pensionierung",
    ),
    "fr": (
        "N° AVS;Nom;Prénom;Date de naissance;Sexe;Type de mutation;Date;Salaire annuel;"
        "Taux d'activité;Plan;Date de fin",
        "entrée;modification;congé non payé;sortie;retraite",
    ),
    "it": (
        "Numero AVS;Cognome;Nome;Data di nascita;Sesso;Tipo;Data;Salario annuo;"
        "Grado di occupazione;Piano;Data di fine",
        "entrata;mutazione;congedo non pagato;uscita;pensionamento",
    ),
}
"""The titles, and the types to choose from."""


def delivery(
    path: Path, employer: str, valid_from: date | None = None, *, all_staff: bool = False
) -> Delivery:
    """`valid_from` is for rows without a date. With `all_staff`, nobody should be missing."""
    if all_staff and valid_from is None:
        raise Refusal(say("a list of all staff needs the day that it is for"), field="valid_from")
    table, lines, problems = Table(path, COLUMNS), [], []
    for row in table:
        try:
            if row.complete:
                lines.append(_line(row.values, employer, valid_from))
        except Refusal as refusal:
            problems.append(Problem(row.number, refusal.field, str(refusal)))
    if problems := table.problems + problems:
        raise FileRefused(path, problems)
    if not lines:
        raise Refusal(say("the file lists nobody"))
    return Delivery(
        FORMAT,
        tuple(merged(lines)),
        sender=employer,
        all_staff_on=valid_from if all_staff else None,
        remarks=tuple(table.notes),
    )


def template(language: str) -> bytes:
    """An empty workbook whose columns are formatted so that nothing is converted on typing."""
    import xlsxwriter

    file, day = BytesIO(), "dd.mm.yyyy"
    forms = ("@", "@", "@", day, "@", "@", day, "#,##0.00", "0%", "@", day)
    titles, types = (each.split(";") for each in _TEMPLATE.get(language, _TEMPLATE["en"]))
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True, "bottom": 1})
        for index, title in enumerate(titles):
            sheet.set_column(index, index, 20, book.add_format({"num_format": forms[index]}))
            sheet.write_string(0, index, title, bold)
        sheet.data_validation(1, 5, 9_999, 5, {"validate": "list", "source": types})
        sheet.freeze_panes(1, 0)
    return file.getvalue()


def _line(row: Mapping[str, Any], employer: str, valid_from: date | None) -> Line:
    for refusal in value_faults({name: row[name] for name in row.keys() - {"type"}}):
        raise refusal
    if row.get("employer", employer).casefold() != employer.casefold():
        raise Refusal(say("the file is for {name} alone", name=employer), field="employer")
    names = row["ahv_number"], row["last_name"], row["first_name"]
    status = row.get("civil_status")
    since = row.get("marriage_date") if status == "married" else None
    report = Employed(tuple(_notices(row, valid_from)), status, since)
    return Line(Particulars(*names, row.get("birth_date"), row.get("sex")), report)


def _notices(row: Mapping[str, Any], valid_from: date | None) -> Iterator[SalaryNotice]:
    def needed(name: str, value: Any = None) -> Any:
        if (value := row.get(name, value)) is None:
            raise Refusal(say("the cell is empty; fill it in"), field=name)
        return value

    def notice(occasion: Occasion, day: date, **more: Any) -> SalaryNotice:
        salary = needed("salary") if occasion.states_pay else row.get("salary")
        level = row.get("employment_pct") or None
        return SalaryNotice(occasion, day, salary, level, row.get("plan", ""), **more)

    kind, entered, left = row.get("type"), row.get("entry_date"), row.get("exit_date")
    if kind == _LEAVE[0]:
        yield notice(Occasion.INTERRUPTION, needed("date") - ONE_DAY, end_date=needed("end_date"))
        return
    if kind in (Occasion.EXIT, Occasion.RETIREMENT):
        yield notice(kind, needed("date", left))
        return
    left = left if left and left >= (entered or left) else None  # else an earlier employment's
    if kind is Occasion.ENTRY:
        needed("birth_date")
        needed("sex")
        yield notice(kind, needed("date", entered or valid_from))
    elif not (day := row.get("date", valid_from)):
        raise Refusal(say("give a date here, or for the whole file"), field="date")
    elif (first := max(day, entered or day)) <= (left or first):
        yield notice(kind or (Occasion.ENTRY if first == entered else Occasion.SALARY), first)
    if left:
        yield notice(Occasion.EXIT, left)
