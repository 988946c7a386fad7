"""German, French and Italian words that the import files may use. They are model-written."""

from collections.abc import Mapping
from typing import Final


def _table(**entries: str) -> dict[str, tuple[str, ...]]:
    return {name: tuple(words.split(", ")) for name, words in entries.items()}


TYPES: Final[Mapping[str, tuple[str, ...]]] = _table(
    entry="Eintritt, entrée, entrata",
    salary="Lohn, Lohnänderung, Lohnmeldung, salaire, salario",
    employment_level="Pensum, Beschäftigungsgrad, taux d'activité, grado di occupazione",
    plan_change="Planwechsel, changement de plan, cambio di piano",
    employer_change="Arbeitgeberwechsel, changement d'employeur, cambio di datore di lavoro",
    unpaid_leave="unbezahlter Urlaub, congé non payé, congedo non pagato",
    transfer_in=(
        "Freizügigkeitseinlage, Eintrittsleistung, apport de libre passage, apporto di libero "
        "passaggio"
    ),
    buy_in="Einkauf, rachat, riscatto",
    home_withdrawal="WEF-Vorbezug, Vorbezug, versement anticipé, prelievo anticipato",
    home_repayment="WEF-Rückzahlung, remboursement EPL, rimborso PPA",
    pledge="Verpfändung, mise en gage, costituzione in pegno",
    marriage="Heirat, mariage, matrimonio",
    exit="Austritt, sortie, uscita",
    retirement="Pensionierung, retraite, pensionamento",
    disability="Invalidität, invalidité, invalidità",
    death="Tod, Todesfall, décès, decesso",
    full_orphan="Vollwaise, orphelin de père et de mère, orfano di entrambi i genitori",
    payout="Auszahlung, versement, versamento",
    reversal="Storno, extourne",
)

WORDS: Final[Mapping[str, tuple[str, ...]]] = _table(
    single="ledig, célibataire, celibe, nubile",
    married=(
        "verheiratet, eingetragene Partnerschaft, registered partnership, marié, mariée, "
        "coniugato, coniugata"
    ),
    divorced="geschieden, divorcé, divorcée, divorziato, divorziata",
    widowed="verwitwet, veuf, veuve, vedovo, vedova",
    spouse="Ehegatte, Ehegattin, Ehegattenrente, conjoint, conjointe, coniuge",
    partner="Lebenspartner, Lebenspartnerin, partenaire, convivente",
    child="Kind, enfant, figlio, figlia",
    orphan="Waise, Waisenrente, orphelin, orpheline, orfano, orfana",
    old_age="Alter, Altersrente, vieillesse, vecchiaia",
    disability="Invalidität, Invalidenrente, invalidité, invalidità",
)

MORE_HEADERS: Final[Mapping[str, tuple[str, ...]]] = _table(
    civil_status="Marital status, Zivilstand, État civil, Stato civile",
    marriage_date="Heiratsdatum, Date du mariage, Date de mariage, Data del matrimonio",
    original_entry_date="Ursprünglicher Eintritt, Date d'entrée initiale, Data di entrata iniziale",
    benefit_at_50="FZL Alter 50, FZL mit 50, PLP à 50 ans, PLP a 50 anni",
    benefit_at_marriage="FZL bei Heirat, PLP au mariage, PLP al matrimonio",
    withdrawn="WEF-Vorbezug, Versement anticipé, Prelievo anticipato",
    pledged="Verpfändung, Mise en gage, Costituzione in pegno",
    pension="Jahresrente, Rente annuelle, Rendita annua",
    bvg_pension="BVG-Jahresrente, Rente annuelle LPP, Rendita annua LPP",
    pension_type="Rentenart, Genre de rente, Tipo di rendita",
    take_over_date="Übernahmedatum, Date de reprise, Data di ripresa",
)
