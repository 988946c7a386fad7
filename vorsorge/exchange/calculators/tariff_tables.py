"""What the tables of both plan types share: they are taken as printed, or derived from a basis."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from vorsorge.exchange.calculators import fields as f
from vorsorge.exchange.calculators.model import Result
from vorsorge.rules.errors import Refusal
from vorsorge.rules.language import phrase, retell, say

if TYPE_CHECKING:
    from vorsorge.actuarial.tariff_bases import Derivation

AS_PRINTED: Final = phrase("Present values by age, as printed")
DERIVATION: Final = (
    f.percent(
        "rate", f.RATE.label, 0, 20, help=phrase("To derive the table from a basis instead.")
    ),
    f.share("women", phrase("Share of women"), "0"),
    f.whole("first_age", phrase("First age"), 18, 50, default="20"),
    f.whole("retirement_age", phrase("Age at retirement"), 58, 70, default="65"),
    *f.BASIS,
    f.flag("toml", phrase("Give the table as a plan file takes it")),
)


def origin(printed: Path | None, rate: float | None, **source: Any) -> "Path | Derivation":
    from vorsorge.actuarial.tariff_bases import Derivation

    if printed and rate is None and source["basis"].sample:
        return printed
    if printed or rate is None:
        raise Refusal(say("give either printed present values, or a rate to derive them at"))
    return Derivation(interest=rate, **source)


def result(report: dict[str, Any], source: "Path | Derivation", toml_key: str | None) -> Result:
    basis = None if isinstance(source, Path) else source.basis
    if not toml_key:
        return Result(report, basis)
    remarks = [report["source"], retell(basis.credit) if basis else "", report.get("message")]
    lines = [
        *("# " + "".join(filter(str.isprintable, each)) for each in remarks if each),
        f"{toml_key} = [  # {', '.join(report['ages'][0])}",
        *(f"    {list(row.values())}," for row in report["ages"]),
        "]",
    ]
    return Result(report, basis, toml="\n".join(lines))
