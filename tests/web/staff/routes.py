from tests.web.staff import cases
from tests.web.table import (
    ACTUARY,
    ADMINISTRATOR,
    APPROVER,
    AUDITOR,
    CLERK,
    USERS,
    Route,
    employer_id,
    member_id,
)

BOOKERS = {CLERK, APPROVER, ADMINISTRATOR}
READERS = BOOKERS | {AUDITOR}
STAFF = READERS | {ACTUARY}
OVERSEERS = {AUDITOR, ADMINISTRATOR}
NO_NAMES = {ACTUARY: 404}


def id_of(make, *more):
    return lambda sample: [make(sample).pk, *more]


def buy_in(sample):
    return [sample.member.pk, "buy_in"]


def document(sample):
    return [sample.member.pk, cases.a_document(sample).pk]


def login(sample):
    return [sample.add_user(CLERK).profile.pk]


def post(name, allowed, args=(), data=None, status=302, **options):
    return Route(name, allowed, args, "post", data, status, **options)


payout, request, upload = map(id_of, (cases.a_payout, cases.a_request, cases.an_upload))
BOOKING = {"date": "30.11.2026", "amount": "100", "step": "book", "once": "W-1"}
TABS = ("member", "explanation", "timeline", "pass_on", "divorce_share", "details", "documents")

ROUTES = [
    *(Route(f"staff:{name}", READERS) for name in ("work", "members", "requests", "approvals")),
    *(Route(f"staff:{name}", READERS, member_id) for name in TABS),
    *(Route(f"staff:{name}", BOOKERS, member_id) for name in ("choose", "rename", "bank")),
    Route("staff:personal_data", READERS, member_id),
    post("staff:erase", BOOKERS, member_id),
    Route("staff:erasable", READERS),
    post("staff:erasable", READERS),
    post("staff:contact", BOOKERS, member_id, {"email": "anna@example.org"}),
    post("staff:invite_member", {CLERK, ADMINISTRATOR}, member_id),
    post("staff:documents", BOOKERS, member_id, {"kind": "on-demand"}),
    Route("staff:document", READERS, document),
    Route("staff:new_member", BOOKERS),
    Route("staff:book", BOOKERS, buy_in),
    post("staff:book", BOOKERS, buy_in, BOOKING),
    Route("staff:request", READERS, request),
    post("staff:request", BOOKERS, request, {"reason": "No money came."}),
    post("staff:book_request", BOOKERS, request, BOOKING),
    Route("staff:approval", READERS, payout),
    post("staff:approval", {APPROVER}, payout, {"step": "approve"}),
    post("staff:withdraw", {CLERK}, payout),
    Route("staff:employers", STAFF),
    post("staff:employers", BOOKERS, data={"name": "Neu AG"}),
    Route("staff:employer", READERS, employer_id),
    post("staff:employer", BOOKERS, employer_id, {"name": "Neu AG"}),
    Route("staff:contributions", READERS, employer_id, "post", status=302),
    Route("staff:uploads", STAFF),
    post("staff:uploads", BOOKERS | {ACTUARY}, status=200),
    Route("staff:upload", READERS, upload, others=NO_NAMES),
    post("staff:upload", BOOKERS, upload, others=NO_NAMES),
    Route("staff:upload_file", READERS, id_of(cases.an_upload, 0), others=NO_NAMES),
    Route("staff:exports", STAFF),
    Route("staff:exports", STAFF, (), "post", {"export": "roll-forward", "year": 2025}, 302),
    Route("staff:log", OVERSEERS),
    Route("staff:users", OVERSEERS),
    Route("staff:user", OVERSEERS, login),
    post("staff:user", {ADMINISTRATOR}, login, {"role": "auditor"}),
    Route("staff:invite", {ADMINISTRATOR}),
    post("staff:reset_user", {ADMINISTRATOR}, login),
    post("staff:deactivate_user", {ADMINISTRATOR}, login),
    Route("staff:tokens", USERS),
    post("staff:tokens", USERS, data={"name": "Payroll", "days": 30}, status=200),
    post(
        "staff:revoke_token",
        {ADMINISTRATOR},
        id_of(cases.a_token),
        others=dict.fromkeys(USERS - {ADMINISTRATOR}, 404),
    ),
]
