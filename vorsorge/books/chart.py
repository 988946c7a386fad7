"""The general ledger's accounts, by what they are for. A fund may number and name them its own way.

The accounts from 3000 on follow the operating account of Swiss GAAP FER 26.
"""

from enum import StrEnum
from typing import NamedTuple, Self

from vorsorge.rules.language import phrase


class AccountRole(StrEnum):
    """Entries store the value, so a new number or name changes none of them."""

    number: str
    label: str

    def __new__(cls, value: str, number: str = "", label: str = "") -> Self:
        role = str.__new__(cls, value)
        role._value_, role.number, role.label = value, number, label
        return role

    BANK = "bank", "1020", phrase("Bank")
    IN_TRANSIT = "in_transit", "1090", phrase("Payments in transit")
    RECEIVABLE = "receivable", "1100", phrase("Invoices receivable")
    UNBILLED = "unbilled", "1110", phrase("Contributions not yet invoiced")

    BENEFITS_PAYABLE = "benefits_payable", "2000", phrase("Benefits payable")
    BENEFITS_DUE = "benefits_due", "2010", phrase("Lump sums awarded and not yet paid out")
    REFUNDS_PAYABLE = "refunds_payable", "2020", phrase("Refunds payable")
    WITHHOLDING_TAX = "withholding_tax", "2030", phrase("Withholding tax payable")
    DEPOSITS_CLEARING = "deposits_clearing", "2090", phrase("Deposits in clearing")
    SUSPENSE = "suspense", "2099", phrase("Bank entries not yet assigned")
    CAPITAL = "capital", "2500", phrase("Members' balances")
    PENSIONER_CAPITAL = "pensioner_capital", "2510", phrase("Pensioners' capital")
    PROVISIONS = "provisions", "2520", phrase("Technical provisions")
    OPENING = "opening", "2990", phrase("Opening balance")

    EMPLOYEE_SAVINGS = "employee_savings", "3000", phrase("Employees' savings contributions")
    EMPLOYEE_RISK = "employee_risk", "3001", phrase("Employees' risk contributions")
    EMPLOYEE_COST = "employee_cost", "3002", phrase("Employees' cost contributions")
    EMPLOYEE_RELIEF = "employee_relief", "3009", phrase("Reduction of employees' contributions")
    EMPLOYER_SAVINGS = "employer_savings", "3010", phrase("Employers' savings contributions")
    EMPLOYER_RISK = "employer_risk", "3011", phrase("Employers' risk contributions")
    EMPLOYER_COST = "employer_cost", "3012", phrase("Employers' cost contributions")
    EMPLOYER_RELIEF = "employer_relief", "3019", phrase("Reduction of employers' contributions")
    BUY_INS = "buy_ins", "3020", phrase("Single premiums and buy-ins")
    EMPLOYEE_RECOVERY = "employee_recovery", "3030", phrase("Employees' recovery contributions")
    EMPLOYER_RECOVERY = "employer_recovery", "3031", phrase("Employers' recovery contributions")
    TRANSFERS_IN = "transfers_in", "3100", phrase("Vested benefits brought in")
    TAKE_OVERS = "take_overs", "3110", phrase("Balances taken over")
    HOME_REPAYMENTS = "home_repayments", "3120", phrase("Home withdrawals repaid")
    DIVORCE_IN = "divorce_in", "3121", phrase("Received or bought back after a divorce")

    OLD_AGE_PENSIONS = "old_age_pensions", "4000", phrase("Retirement pensions")
    SURVIVOR_PENSIONS = "survivor_pensions", "4010", phrase("Survivors' pensions")
    DISABILITY_PENSIONS = "disability_pensions", "4020", phrase("Disability pensions")
    OTHER_PENSIONS = "other_pensions", "4030", phrase("Other benefits under the regulations")
    RETIREMENT_CAPITAL = "retirement_capital", "4040", phrase("Lump sums on retirement")
    RISK_CAPITAL = "risk_capital", "4050", phrase("Lump sums on death and disability")
    VESTED_BENEFITS = "vested_benefits", "4100", phrase("Vested benefits paid")
    HOME_WITHDRAWALS = "home_withdrawals", "4110", phrase("Home withdrawals")
    DIVORCE_OUT = "divorce_out", "4111", phrase("Paid on divorce")

    CAPITAL_CHANGE = "capital_change", "5000", phrase("Change in members' balances")
    PENSIONER_CHANGE = "pensioner_change", "5010", phrase("Change in pensioners' capital")
    PROVISION_CHANGE = "provision_change", "5020", phrase("Change in technical provisions")
    INTEREST = "interest", "5030", phrase("Interest on members' balances")

    OTHER_INCOME = "other_income", "7000", phrase("Sundry income")
    OTHER_EXPENSE = "other_expense", "7100", phrase("Other expenses")
    BANK_CHARGES = "bank_charges", "7110", phrase("Bank charges and interest")
    EXIT_INTEREST = "exit_interest", "7120", phrase("Interest on vested benefits")
    OTHER_BOOKS = "other_books", "9000", phrase("Entries that belong to the fund's other books")

    @property
    def is_result(self) -> bool:
        """Income or expense, which starts each year at zero."""
        return "3000" <= self.number < "9000"


class Heading(NamedTuple):
    """What a fund calls an account."""

    number: str
    name: str
