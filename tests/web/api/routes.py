from datetime import date

from django.test.client import MULTIPART_CONTENT

from tests.web.api import examples
from tests.web.table import (
    ACTUARY,
    ADMINISTRATOR,
    ANYONE,
    APPROVER,
    AUDITOR,
    CLERK,
    EMPLOYER,
    MEMBER,
    USERS,
    Route,
    employer_id,
    member_id,
    started,
    stranger_id,
)
from vorsorge.members import people
from vorsorge.members.models import Employer
from vorsorge.office import exports, rules
from vorsorge.office.fund import checks, law, starting, surplus
from vorsorge.office.privacy import desk

BOOKERS = {CLERK, APPROVER, ADMINISTRATOR}
READERS = BOOKERS | {AUDITOR}
STAFF = READERS | {ACTUARY}
VALUERS = {ACTUARY, ADMINISTRATOR}
RATE = {"plan": "comfort", "year": 2026, "rate_pct": "2.125"}
INDEXATION = {"year": 2027, "began": 2023, "rate_pct": "1.5"}
SURPLUS = {"amount": "1000.00", "date": "2026-06-30", "plan": "comfort"}
YEAR = {"year": 2025}
REASON = {"reason": "A signature is missing."}


def get(name, allowed, args=(), query=None, **options):
    return Route(f"api:{name}", allowed, args, data=query, **options)


def send(name, allowed, args=(), body=None, method="post", **options):
    options.setdefault("content_type", "application/json")
    return Route(f"api:{name}", allowed, args, method, body or {}, **options)


def personal(row, name, staff, *arguments, **options):
    """A member reaches their own, and is denied another's."""
    return [
        row(name, staff | {MEMBER}, member_id, *arguments, **options),
        row(name, staff, stranger_id, *arguments, **options),
    ]


def one(make):
    return lambda sample: [make(sample)]


def other_employer(sample):
    return [Employer.objects.exclude(pk=sample.employer.pk).first().pk]


def divorced(sample):
    return [sample.person("a_divorce_and_a_buy_back").pk]


def statement(of, under):
    return lambda sample: [getattr(sample, under).pk, examples.statement(getattr(sample, of))]


def anothers_request(sample):
    user = sample.add_user(MEMBER, person=sample.stranger)
    return [examples.requests.send(user, "salary", {"amount": "123000"}).pk]


def long_gone(sample):
    member = sample.join("2013-01-01", born="1992-01-01", ahv_number="756.1234.5678.97")
    member.book("exit", "2013-06-30")
    return [people.find(member.ahv_number).pk]


ROUTES = [
    get("schema", ANYONE),
    get("docs", ANYONE),
    get("topic", ANYONE, ["uploads"]),
    get("topic", ANYONE, ["nothing"], status=404),
    *personal(get, "export_personal_data", READERS),
    get("get_retention", READERS, member_id),
    send("propose_erasure", BOOKERS, long_gone, status=202),
    get("get_proposed_erasure", BOOKERS, started(desk.propose, lambda each: long_gone(each)[0])),
    send("find_erasable_people", READERS, status=202),
    get("get_erasable_people", READERS, started(desk.erasable)),
    get("get_me", USERS),
    get("list_tokens", USERS),
    send("list_tokens", USERS, body={"name": "payroll"}, status=201),
    send(
        "revoke_token",
        {CLERK, ADMINISTRATOR},
        one(examples.token),
        others=dict.fromkeys(USERS - {CLERK, ADMINISTRATOR}, 404),
    ),
    # Users
    get("list_users", {AUDITOR, ADMINISTRATOR}),
    send("list_users", {ADMINISTRATOR}, body={"email": "a@example.org", "role": CLERK}, status=201),
    get("get_user", {AUDITOR, ADMINISTRATOR}, one(examples.login)),
    send("get_user", {ADMINISTRATOR}, one(examples.login), {"role": APPROVER}, "patch"),
    send("reset_user", {ADMINISTRATOR}, one(examples.login)),
    send("deactivate_user", {ADMINISTRATOR}, one(examples.login)),
    # Members
    get("list_members", READERS),
    send("list_members", BOOKERS, body=examples.new_member, status=201),
    send("preview_member", BOOKERS, body=examples.new_member),
    *personal(get, "get_member", READERS),
    send("get_member", BOOKERS, member_id, {"last_name": "Neu"}, "patch"),
    *personal(send, "change_contact", BOOKERS, {"language": "fr"}, "patch"),
    *personal(send, "propose_bank_account", BOOKERS, {"iban": examples.IBAN}, status=201),
    # Figures
    *personal(get, "get_figures", STAFF),
    *personal(get, "explain_accounts", READERS),
    *personal(get, "list_movements", READERS),
    *personal(get, "get_chart", READERS),
    *personal(get, "list_pension_months", READERS, YEAR),
    get("list_events", READERS, member_id),
    get("get_divorce_share", READERS, divorced, {"on": "2022-02-15"}),
    get("list_figures", STAFF, query={"limit": 2}),
    send("export_figures", STAFF, status=202),
    send("export_roll_forward", STAFF, body=YEAR, status=202),
    # Transactions, simulations and requests
    get("list_transaction_types", READERS),
    send("preview_transaction", BOOKERS, member_id, examples.TRANSFER),
    send("book_transaction", BOOKERS, member_id, examples.TRANSFER, status=201),
    *personal(send, "simulate", READERS, examples.RAISE),
    *personal(get, "get_limits", READERS, {"type": "buy_in"}),
    get("list_requests", READERS | {MEMBER}),
    send("list_requests", {MEMBER}, body=examples.RAISE, status=201),
    get("get_request", READERS | {MEMBER}, one(examples.request)),
    get("get_request", READERS, anothers_request, others={MEMBER: 404}),
    send("preview_request", BOOKERS, one(examples.request)),
    send("book_request", BOOKERS, one(examples.request)),
    send("decline_request", BOOKERS, one(examples.request), REASON),
    send("withdraw_request", {MEMBER}, one(examples.request)),
    send("withdraw_request", (), anothers_request, others={MEMBER: 404}),
    # Approvals
    get("list_approvals", READERS),
    get("review_approval", READERS, one(examples.approval)),
    send("approve", {APPROVER}, one(examples.approval)),
    send("decline_approval", {APPROVER}, one(examples.approval), REASON),
    send("withdraw_approval", {CLERK}, one(examples.approval)),
    # Statements
    *personal(get, "list_statements", READERS),
    *personal(send, "list_statements", BOOKERS, {"type": "annual"} | YEAR, status=201),
    *(
        row
        for name in ("get_statement", "download_statement", "get_common_api_statement")
        for row in (
            get(name, READERS | {MEMBER}, statement("member", under="member")),
            get(name, READERS, statement("stranger", under="stranger")),
            get(name, READERS | {MEMBER}, statement("stranger", under="member"), status=404),
        )
    ),
    # Employers
    get("list_employers", STAFF | {EMPLOYER}),
    send("list_employers", BOOKERS, body={"name": "Neu AG"}, status=201),
    send("get_employer", BOOKERS, employer_id, {"name": "Neu AG"}, "patch"),
    *(
        row
        for name, query in {"get_employer": None, "list_staff": YEAR}.items()
        for row in (
            get(name, READERS | {EMPLOYER}, employer_id, query),
            get(name, READERS, other_employer, query),
        )
    ),
    send("export_staff", READERS | {EMPLOYER}, employer_id, YEAR, status=202),
    send("export_staff", READERS, other_employer, YEAR, status=202),
    # Uploads
    get("list_uploads", STAFF),
    send(
        "list_uploads",
        BOOKERS,
        body=lambda sample: {"kind": "transactions", "file": examples.transactions_file(sample)},
        content_type=MULTIPART_CONTENT,
        status=202,
    ),
    get("get_upload", READERS, one(examples.upload), others={ACTUARY: 404}),
    send("book_upload", BOOKERS, one(examples.upload), status=202, others={ACTUARY: 404}),
    get("download_upload", READERS, lambda s: [examples.upload(s), 0], others={ACTUARY: 404}),
    # Oversight
    get("get_work_summary", READERS),
    get("list_work_items", READERS),
    get("list_access_records", {AUDITOR, ADMINISTRATOR}),
    # The fund
    get("get_overview", STAFF),
    get("get_profile", STAFF),
    send("get_profile", BOOKERS, body=examples.profile_file, content_type=MULTIPART_CONTENT),
    get("list_years", STAFF),
    get("get_year_report", STAFF, [2025]),
    get("get_issued_year_report", STAFF, [2025]),
    send("share_surplus", BOOKERS, body=SURPLUS, status=202),
    get("get_shared_surplus", BOOKERS, started(surplus.share, SURPLUS)),
    send("preview_surplus", BOOKERS, body=SURPLUS, status=202),
    get("get_surplus_preview", BOOKERS, started(surplus.preview, SURPLUS)),
    send("compare_with_legal_minimum", STAFF, status=202),
    get("get_comparison", READERS, started(checks.compare, date(2026, 6, 30))),
    send("verify_ledger", READERS, status=202),
    get("get_verification", READERS, started(checks.verify)),
    send("rebuild_ledger", BOOKERS, status=202),
    get("get_rebuild", BOOKERS, started(checks.rebuild)),
    # Plans and law
    get("list_plans", STAFF),
    get("get_plan", STAFF, ["comfort"]),
    get("list_reserves", STAFF, one(examples.tariff_plan), YEAR),
    get("list_point_value_resets", STAFF),
    get("list_board_rates", STAFF),
    send("list_board_rates", BOOKERS, body=RATE, status=202),
    get("get_proposed_board_rate", BOOKERS, started(rules.proposing_rate, RATE)),
    send("preview_board_rate", BOOKERS, body=RATE, status=202),
    get("get_board_rate_preview", BOOKERS, started(rules.preview_rate, RATE)),
    get("list_law_figures", STAFF),
    get("list_indexations", STAFF),
    send("list_indexations", BOOKERS, body=INDEXATION, status=202),
    get("get_recorded_indexation", BOOKERS, started(law.set_indexation, INDEXATION)),
    send("preview_indexation", BOOKERS, body=INDEXATION, status=202),
    get("get_indexation_preview", BOOKERS, started(law.preview_indexation, INDEXATION)),
    # Runs
    get("list_runs", STAFF),
    send("list_runs", BOOKERS, body={"type": "credit", "through": "2026-11-30"}, status=202),
    send("list_runs", VALUERS, body={"type": "value"} | YEAR, status=202),
    send("preview_recalculation", BOOKERS, body=YEAR, status=202),
    get("get_recalculation_preview", BOOKERS, started(starting.preview_recalculation, YEAR)),
    get("get_run", STAFF, one(examples.run)),
    get("download_run_file", READERS, started(exports.roll_forward, 2025)),
    get(
        "get_run",
        STAFF | {EMPLOYER},
        started(exports.contributions, lambda s: s.employer.pk, 2025, by=EMPLOYER),
    ),
    get("get_run_result", STAFF, one(examples.run)),
    get("list_run_failures", STAFF, one(examples.run)),
    send("export_statements", READERS, one(examples.statements_run), status=202),
    send("resume_run", BOOKERS, one(examples.run), status=202),
    # Valuations
    get("list_valuations", STAFF),
    get("get_valuation", STAFF, one(examples.valuation)),
    get("download_valuation_report", STAFF, one(examples.valuation)),
    send("export_valuation", STAFF, one(examples.valuation), status=202),
    send("repeat_valuation", VALUERS, one(examples.valuation), status=202),
    get("list_ias19_valuations", STAFF),
    get("get_ias19_valuation", STAFF, one(examples.ias19_valuation)),
    get("get_ias19_projection", STAFF, lambda s: [examples.ias19_valuation(s), s.member.pk]),
    get("list_assets", STAFF),
    send("list_assets", VALUERS, body={"available": "9000000.00"} | YEAR),
    get("list_bases", STAFF),
    send("calculate", STAFF, body={"type": "frp4-bound", "spot_rate_pct": "0.5"}),
    get("list_assumptions", STAFF),
    get("download_assumptions_template", STAFF, query={"kind": "ias19"}),
]
