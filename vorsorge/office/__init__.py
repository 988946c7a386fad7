"""What users may do, without HTTP. Pages and the API parse, call one service here, and present.

A service takes the acting user first, checks the role, and logs whose data it touched. It raises

- `access.Denied`, Django's `PermissionDenied`, if the role does not allow it,
- `access.Missing`, an `ObjectDoesNotExist`, for an unknown id,
- `Refusal` for bad input or a rule. `stating.causes(refusal)` gives each cause with its field.

Input is `stating.Stated`: by column name, as text or as a date, bool or Decimal, in francs and
percent. Output is in centimes and millionths; `exchange.documents.as_json` turns a Struct into
JSON. A list is a `paging.Page`, whose `next` is the following page's `after`. A function that takes
no user checks nothing, and is for the services.

Roles
    `roles.RIGHTS`; `access.may`, `role_of`, `profile_of`. For a service elsewhere, such as a run:
    `access.require(user, Right.RUN).actor`; `access.readable` for one person's documents;
    `access.identities` to name a run's failures; `access_log.user_names` to name actors.
A member's figures
    `members.get`, `timeline`, `explanation`, `divorce_share`; all of them: `members.listing`.
The portal
    `portal.chart`, `movements`, `pension_months`; `simulations.form`, `limits`, `simulate`;
    `requests.send`, `listing`, `get`, `withdraw`, and for staff `preview`, `book`, `decline`.
Statements
    `documents.listing`, `get`, `issue`.
People
    `search.people`; `members.create`, `rename`; `details.of`, `change_contact`,
    `propose_bank_details`.
Employers
    `employers.listing`, `create`, `rename`, and `staff`, which is all that an employer may see.
One transaction
    `forms.of_transactions`, `of_transaction`, `of_new_member`; `transactions.preview`, `book`.
    `labels` has the translated names of types, fields, statuses, measures and work topics.
Rates
    `rules.preview_rate`, `propose_rate`, `preview_indexation`, `set_indexation`.
Files
    `uploads.kinds`, `receive`, `report`, `book`, `listing`, `get`, `paths`;
    `exports.figures`, `roll_forward`, `contributions`.
The second person
    `approvals.listing`, `review`, `approve`, `decline`, `withdraw`; pages call `submit`
    to approve. `approvers` says who is a second person.
Long work
    `errands.errand` gives a service a `start` and a `report`; `errands.file`; `background`.
Oversight
    `work.listing`; `access_log.entries`.
The API
    `tokens.issue`, `listing`, `revoke`, `authenticate`; `idempotency.once`.
"""
