from datetime import date

from tests.web.api import examples
from tests.web.table import ACTUARY, ANYONE, EMPLOYER, MEMBER, USERS, VISITOR, Route, started
from vorsorge.office import exports
from vorsorge.office.fund import checks, files
from vorsorge.web.login import invitations

READERS = USERS - {MEMBER, EMPLOYER, ACTUARY}
WITHOUT_APP = {MEMBER: 404, EMPLOYER: 404}


def invitation_key(sample):
    return [invitations.link(sample.user(MEMBER)).split("/")[-2]]


# 302 for users: allauth asks for the password before it shows or changes a second factor.
ROUTES = [
    Route("start", USERS, status=302),
    Route("set_language", ANYONE, method="post", data={"language": "fr"}, status=302),
    Route("result", READERS, started(checks.verify)),
    Route("result", READERS, started(exports.roll_forward, 2025), "post", status=302),
    Route("result_file", READERS, started(exports.roll_forward, 2025)),
    *(
        Route("result_file", READERS | {ACTUARY}, started(export, argument, by=ACTUARY))
        for export, argument in (
            (exports.roll_forward, 2025),
            (exports.figures, date(2026, 6, 30)),
            (files.workbook, examples.valuation),
        )
    ),
    Route(
        "result_file",
        {EMPLOYER},
        started(exports.contributions, lambda sample: sample.employer.pk, 2025, by=EMPLOYER),
    ),
    Route("account", USERS),
    Route("invitation", ANYONE, invitation_key),
    Route("invitation", ANYONE, ["not-a-key"], status=404),
    Route("account_login", {VISITOR}, others=dict.fromkeys(USERS, 302)),
    Route("account_logout", ANYONE, method="post", status=302),
    Route("account_inactive", ANYONE),
    Route("account_reauthenticate", USERS),
    Route("account_change_password", USERS),
    Route("account_reset_password", ANYONE),
    Route("account_reset_password_done", ANYONE),
    Route("account_reset_password_from_key", ANYONE, ["1", "not-a-key"]),
    Route("account_reset_password_from_key_done", ANYONE),
    Route("mfa_index", USERS),
    Route("mfa_authenticate", ANYONE, status=302),
    Route("mfa_reauthenticate", USERS, others={MEMBER: 302, EMPLOYER: 302}),
    Route("mfa_activate_totp", USERS, status=302),
    Route("mfa_deactivate_totp", USERS, status=302, others=WITHOUT_APP),
    Route("mfa_view_recovery_codes", USERS, status=404),
    Route("mfa_generate_recovery_codes", USERS, status=302),
]
