from vorsorge.web.books import bank, billing, journal, payments, payroll

ENTRIES = (*payroll.ENTRIES, *billing.ENTRIES, *bank.ENTRIES, *payments.ENTRIES, *journal.ENTRIES)
