"""Whoever adds a column or a folder has to say whether it can name a person."""

import re
from pathlib import Path

from django.apps import apps
from django.db import models

import vorsorge
from vorsorge import home
from vorsorge.office.privacy import holdings, traces

ERASED_BY_HAND = {
    "members_person": "ahv_number last_name first_name search_key",
    "account_emailconfirmation": "key",  # with its address
    "django_session": "session_key session_data",
}

NAMES_NO_MEMBER = {
    # The ledger and what follows from it: ids, amounts, dates of birth and fixed words.
    "event": "type payload hash",
    "head": "hash state",
    "placement": "plan",
    "closed_year": "plan",
    "seal": "digest",
    "seal_part": "ends",
    "valuation_input": "kind name document",
    "valuation": "kind inputs",
    "valuation_piece": "arrays",
    "valuation_conclusion": "figures",
    "journal_line": "source kind debit credit",
    "journal_closing": "headings totals digest",
    "billing_charge": "plan",
    "billing_invoice": "reference",
    "payments_payable": "source",
    "payments_paymentfile": "message_id sha256",
    "payments_payment": "batch_id end_to_end_id",
    "bank_assignment": "deposit account",
    "home_notice": "language",
    "access_record": "detail",
    "tasks_run": "kind job",
    "tasks_chunk": "result",
    # The fund, its employers, and the ids that a bank or a sender gives.
    "profile": "document",
    "books_setting": "document",
    "members_employer": "name key",
    "members_employerdetails": "uid contract_number street house_number postcode town country "
    "language",
    "plan_code": "code plans",
    "declaration": "format sender digest request aliases",
    "bank_message": "digest identifier",
    "bank_line": "stated_as notified_as",
    "bank_movement": "bank_reference batch_id message_id",
    "office_upload": "options",
    # Django's own. A user's name is a random number.
    "auth_user": "username",
    "auth_permission": "name codename",
    "auth_group": "name",
    "django_content_type": "app_label model",
}

FOLDERS = {
    "documents": "erased with their rows",
    "uploads": "searched",
    "mail": "searched",
    "results": "emptied",
    "beat-schedule": "names nobody",
    "sample-files": "fictitious",
}


def open_columns(model):
    """Those that can hold any text. An actor is a random id, or an operator's account."""
    texts = (models.CharField, models.TextField, models.JSONField, models.BinaryField)
    return {
        field.name
        for field in model._meta.concrete_fields
        if isinstance(field, texts) and not field.choices and field.name != "actor"
    }


def test_every_column_of_text_is_erased_or_names_no_member():
    every = {
        (model._meta.db_table, column)
        for model in apps.get_models(include_auto_created=True)
        for column in open_columns(model)
    }
    erased = {
        (each.model._meta.db_table, column)
        for each in holdings.HOLDINGS
        for column in (open_columns(each.model) if each.deleted else each.blanked)
    }
    erased |= {(m._meta.db_table, name) for m, _, names in traces.SEARCHED for name in names}
    stated = {
        (table, column)
        for table, columns in (ERASED_BY_HAND | NAMES_NO_MEMBER).items()
        for column in columns.split()
    }

    assert every == erased | stated
    assert not erased & stated


def test_every_place_in_the_data_folder_is_known_to_the_erasure_and_the_backup():
    source = "".join(each.read_text() for each in Path(vorsorge.__file__).parent.rglob("*.py"))
    used = set(re.findall(r"""HOME\)?(?: / |\.joinpath\()f?["']([\w.-]+)""", source))

    assert used == FOLDERS.keys()
    assert used == {each.split("/")[0] for each in (*home.LASTING, *home.PASSING)}
