"""What HR exports call things, in English, German, French and Italian. The lists are model-written.

Case, accents, spaces, punctuation and units need no entries of their own. Some titles are left out
on purpose: a monthly, insured or coordinated salary is not the annual salary, and a booking date
is not a value date.
"""

from typing import Final


def _listed(labels: str) -> tuple[str, ...]:
    return tuple(label.strip() for label in labels.split(","))


HEADERS: Final[dict[str, tuple[str, ...]]] = {
    "ahv_number": _listed(
        "AHV, AHV no., AHV number, OASI number, Social security number, Social insurance number, "
        "SSN, AHV-Nr., AHV-Nummer, AHVN13, AHV-Nr. 13, AHV-Nr. neu, Neue AHV-Nr., "
        "AHV-Versichertennummer, Sozialversicherungsnummer, Sozialversicherungs-Nr., "
        "Soz.-Vers.-Nr., SV-Nr., SV-Nummer, Versichertennummer, Versicherten-Nr., AVS, N° AVS, "
        "No AVS, Nr. AVS, Numéro AVS, Numéro d'AVS, NAVS13, NSS, Numéro d'assuré, N° d'assuré, "
        "Numéro d'assurance sociale, Numéro de sécurité sociale, Numero di AVS, "
        "Numero d'assicurato, Numero di assicurazione sociale, AVS number"
    ),
    "last_name": _listed(
        "Surname, Family name, Name, Nachname, Familienname, Nom, Nom de famille, Cognome"
    ),
    # The Italian "Nome" is the first name, the French "Nom" the last.
    "first_name": _listed(
        "First names, Given name, Given names, Forename, Vorname, Vornamen, Vorname(n), Rufname, "
        "Prénom, Prénoms, Nome, Nomi"
    ),
    "birth_date": _listed(
        "Date of birth, Birthday, Born, DOB, Geburtsdatum, Geb.-Datum, Geb.-Dat., Geburtstag, "
        "Geboren, Geboren am, Date de naissance, Date naissance, Naissance, Né le, Né(e) le, "
        "Data di nascita, Data nascita, Nascita, Nato il, Nato/a il"
    ),
    "sex": _listed(
        "Gender, Sex (m/f), Gender (m/f), Geschlecht, Geschl., Geschlecht (m/w), Sexe, "
        "Sexe (h/f), Sexe (m/f), Genre, Sesso, Sesso (m/f), Genere"
    ),
    "employer": _listed(
        "Employer name, Company, Arbeitgeber, Arbeitgeberin, Arbeitgebende, Firma, Unternehmen, "
        "Betrieb, Employeur, Entreprise, Société, Datore di lavoro, Datore, Azienda, Ditta, "
        "Impresa"
    ),
    "plan": _listed(
        "Pension plan, Plan code, Vorsorgeplan, BVG-Plan, PK-Plan, Plan de prévoyance, Plan LPP, "
        "Piano, Piano di previdenza, Piano previdenziale, Piano LPP"
    ),
    "entry_date": _listed(
        "Entry, Date of entry, Start date, Hire date, Joining date, Date of joining, Eintritt, "
        "Eintrittsdatum, Eintritt am, Eintritt per, Versicherungsbeginn, Entrée, Date d'entrée, "
        "Date entrée, Date d'affiliation, Date d'engagement, Entrata, Data di entrata, "
        "Data d'entrata, Data entrata, Data di affiliazione, Data di assunzione, Data d'ingresso, "
        "Data di ingresso"
    ),
    "salary": _listed(
        "Annual salary, Yearly salary, Gross annual salary, Annual gross salary, Annual pay, "
        "Salary p.a., Salary per year, Lohn, Jahreslohn, AHV-Jahreslohn, AHV-Lohn, "
        "Bruttojahreslohn, Jahresbruttolohn, Jahreslohn brutto, Jahresgehalt, Jahressalär, "
        "Massgebender Jahreslohn, Gemeldeter Jahreslohn, Lohn p.a., Lohn pro Jahr, Salaire, "
        "Salaire annuel, Salaire annuel brut, Salaire brut annuel, Salaire annuel AVS, "
        "Salaire AVS, Salaire annuel déterminant, Salario, Salario annuo, Salario annuale, "
        "Salario annuo lordo, Salario annuo AVS, Salario AVS, Stipendio annuo, Stipendio annuale"
    ),
    "employment_pct": _listed(
        "Employment, Employment level, Employment rate, Employment percentage, "
        "Level of employment, Degree of employment, Workload, FTE, Pensum, Arbeitspensum, "
        "Beschäftigungsgrad, Besch.-Grad, BG, Anstellungsgrad, Stellenprozent, Stellenprozente, "
        "Taux d'activité, Taux d'occupation, Degré d'occupation, Degré d'activité, "
        "Grado di occupazione, Grado d'occupazione, Grado occupazione, Grado d'impiego, "
        "Tasso di occupazione, Percentuale di occupazione"
    ),
    "opening_balance": _listed(
        "Balance, Retirement savings, Retirement assets, Altersguthaben, Altersguthaben total, "
        "AGH, Sparguthaben, Sparkapital, Alterskapital, Anfangssaldo, Anfangsbestand, "
        "Anfangsguthaben, Eröffnungssaldo, Saldo, Guthaben, Freizügigkeitsleistung, "
        "Eintrittsleistung, Avoir de vieillesse, Avoir vieillesse, Avoir initial, "
        "Capital épargne, Solde initial, Solde d'ouverture, Prestation de libre passage, "
        "Avere di vecchiaia, Avere vecchiaia, Avere iniziale, Saldo iniziale, Saldo di apertura, "
        "Prestazione di libero passaggio"
    ),
    "opening_bvg_balance": _listed(
        "BVG balance, BVG opening balance, Opening balance BVG, BVG retirement savings, "
        "BVG retirement assets, BVG-Altersguthaben, Altersguthaben BVG, Altersguthaben nach BVG, "
        "BVG-AGH, AGH BVG, BVG-Guthaben, BVG-Saldo, BVG-Anfangssaldo, Anfangssaldo BVG, "
        "Anfangsbestand BVG, Eröffnungssaldo BVG, BVG-Anteil, Anteil BVG, davon BVG, "
        "Obligatorium, Obligatorisches Altersguthaben, Avoir de vieillesse LPP, "
        "Avoir vieillesse LPP, Avoir LPP, Avoir initial LPP, Solde initial LPP, Part LPP, "
        "dont LPP, Avere di vecchiaia LPP, Avere vecchiaia LPP, Avere LPP, Saldo iniziale LPP, "
        "Quota LPP, di cui LPP"
    ),
    "reference": _listed(
        "Ref., Reference no., Reference number, Transaction ID, Referenz, Referenznummer, "
        "Referenz-Nr., Beleg, Belegnummer, Beleg-Nr., Numéro de référence, N° de référence, "
        "N° de pièce, Riferimento, Rif., Numero di riferimento"
    ),
    "date": _listed(
        "Value date, Effective date, Transaction date, Datum, Valuta, Valutadatum, Wertstellung, "
        "Stichtag, Gültig ab, Mutationsdatum, Date de valeur, Date valeur, Date d'effet, Data, "
        "Data valuta, Data di valuta, Data di effetto"
    ),
    "type": _listed(
        "Kind, Transaction, Transaction type, Typ, Art, Buchungsart, Transaktionsart, "
        "Transaktionstyp, Mutationsart, Vorgang, Type de transaction, Type d'opération, "
        "Type de mutation, Opération, Tipo, Tipo di transazione, Tipo di operazione, Operazione"
    ),
    "amount": _listed("Betrag, Montant, Importo, Ammontare"),
    "bvg_amount": _listed(
        "BVG share, BVG part, Amount BVG, of which BVG, BVG-Betrag, Betrag BVG, BVG-Anteil, "
        "Anteil BVG, davon BVG, Obligatorium, Montant LPP, Part LPP, dont LPP, Importo LPP, "
        "Quota LPP, Parte LPP, di cui LPP"
    ),
    "degree_pct": _listed(
        "Degree, Disability degree, Degree of disability, Grad, IV-Grad, Invaliditätsgrad, Degré, "
        "Degré d'invalidité, Taux d'invalidité, Degré AI, Grado, Grado d'invalidità, "
        "Grado di invalidità, Grado AI"
    ),
    "reverses": _listed(
        "Reversal of, Reversed reference, Cancels, Storno, Storno von, Storniert, Stornoreferenz, "
        "Annule, Annulation de, Extourne, Extourne de, Storno di, Storna, Annulla"
    ),
    "end_date": _listed(
        "Until, Valid until, Enddatum, Ende, Bis, Gültig bis, Date de fin, Fin, Jusqu'au, "
        "Data di fine, Data fine, Fine, Fino al"
    ),
    "new_employer": _listed(
        "Neuer Arbeitgeber, Arbeitgeber neu, Neue Firma, Nouvel employeur, Nouvelle entreprise, "
        "Nuovo datore di lavoro, Nuova azienda"
    ),
    "new_plan": _listed(
        "New pension plan, Neuer Plan, Plan neu, Neuer Vorsorgeplan, Nouveau plan, "
        "Nouveau plan de prévoyance, Nuovo piano, Nuovo piano di previdenza"
    ),
}

# Not "d" (donna or divers), "u" (uomo or unbekannt) or digits, which differ between systems.
SEXES: Final[dict[str, tuple[str, ...]]] = {
    "f": _listed("female, woman, w, weiblich, Frau, femme, féminin, donna, femmina, femminile"),
    "m": _listed("male, man, männlich, Mann, Herr, h, homme, masculin, uomo, maschio, maschile"),
}
