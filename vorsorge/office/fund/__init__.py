"""What users may do for the fund as a whole. The conventions are those of `vorsorge.office`.

Results are Structs. `questions` has the fields of every `stated`, for forms and serializers.
Reading needs `READ_FUND`, or `READ_FIGURES` where people are listed; an actuary gets only ids.

Where the fund stands
    `overview.get`.
Plans and law
    `plans.listing`, `get`, `decisions`; `law.figures`, `indexation`.
Changing them
    A board rate: `office.rules.preview_rate` and `propose_rate`. `law.preview_indexation`,
    `set_indexation`. `plans.affected` names the members in any preview. Files: `office.uploads`.
What valuations and statements rest on
    `inputs.assets`, `record_assets`, `bases`, `assumptions`, `template`, `profile`,
    `record_profile`; `inputs.read_document` reads an uploaded TOML file.
Starting a run, without waiting for it
    `starting.forms` and `start`, for `credit`, `close_year`, `recalculate`, `statements`, `value`,
    `reset_point_value` and `ias19`; `starting.preview_recalculation`, `repeat`, `resume`.
Following it
    `runs.listing`, `get`, `result`, `failures`.
Closed years
    `years.listing`, `report`, `issued`; `files.statements`; `office.exports.roll_forward`.
Stored valuations
    `valuations.listing`, `get`; `ias19.listing`, `get`, `projection`. For both kinds
    `files.document` (the command's JSON), `pdf` and `workbook`.
Plans with a tariff
    `tariffs.resets`, `reserves`.
Over all members, as `office.errands`
    `checks.compare`, `verify`, `rebuild`; `surplus.preview`, `share`.
"""
