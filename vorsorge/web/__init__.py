"""Pages and the API. This package holds what the areas portal, staff, fund and api share.

To add a page to an area (a Django app with its own templates/, static/ and locale/):

1. Write a view that calls `vorsorge.office`, under `@allow(Right.READ_MEMBERS, change=Right.BOOK)`
   from `access` (roles or rights; on a function, a class or a class's handler). An undeclared
   route is refused. `Denied` answers 403, `Missing` 404, and a `Refusal` nobody catches 422.
2. Name it in the area's urls.py, and list it in `ENTRIES` of its navigation.py if it belongs in
   the menu. Those whom the view admits see the entry, and start on the first one they see.
3. Extend "web/page.html" and fill the blocks `title`, `lead`, `actions` and `content`. The filters
   of templatetags/web.py (`chf`, `francs`, `rate`, `day`, ...) and i18n's tags need no `load`.
   static/web/vorsorge.css shows each component's markup. Inline styles and scripts are blocked;
   htmx is loaded, and `request.htmx` is set.
4. Build forms from `forms` (`AmountField`, `DayField`, ...), print them as `{{ form }}`, and call
   the service inside `with refusals(form):`. Print `charts.lines(...)` or `charts.bars(...)` as
   `{{ chart }}`. Page a list with `paging.page_of` and `{% include "web/pagination.html" %}`.
5. Add a `Route` to tests/web/<area>/routes.py. tests/web/conftest.py has the fixtures `sample` (a
   fund, a user and a client for each role) and `browser` (Chromium, with an accessibility check).
6. Run `python -m tests.catalogs vorsorge/web/<area>`, translate the new entries of the three .po
   files, and run it again to compile them.
"""
