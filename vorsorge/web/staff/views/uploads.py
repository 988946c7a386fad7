"""A file is tried first, and booked from the page of its report."""

from typing import Any, Final

from django import forms
from django.http import FileResponse, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from vorsorge.office import access, uploads
from vorsorge.office.access import Missing
from vorsorge.office.models import Approval, Upload
from vorsorge.office.roles import Right
from vorsorge.web import results
from vorsorge.web.access import allow
from vorsorge.web.forms import refusals
from vorsorge.web.staff.pages import number, page, posted

_uploaders: Final = allow(Right.READ_MEMBERS, Right.VALUE, change=uploads.RIGHT_FOR.values())


class SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class UploadForm(forms.Form):
    kind = forms.ChoiceField(label=_("Content"))
    file = forms.Field(label=_("File"), widget=SeveralFiles)
    create_employers = forms.BooleanField(label=_("Add unknown employers"), required=False)
    name = forms.CharField(label=_("Name of the technical bases"), required=False)
    base_year = forms.IntegerField(label=_("Base year of the technical bases"), required=False)

    def __init__(self, kinds: list[Upload.Kind], *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        choices = [(each.value, each.label) for each in kinds]
        self.fields["kind"] = forms.ChoiceField(label=_("Content"), choices=choices)
        if Upload.Kind.BASIS not in kinds:
            del self.fields["name"], self.fields["base_year"]
        if Upload.Kind.MEMBERS not in kinds:
            del self.fields["create_employers"]


@_uploaders
def listing(request: HttpRequest) -> HttpResponse:
    kinds, initial = uploads.kinds(request.user), {"kind": request.GET.get("kind")}
    form = UploadForm(kinds, posted(request), request.FILES or None, initial=initial)
    if form.is_valid():
        options = dict(form.cleaned_data)
        with refusals(form):
            upload = uploads.receive(
                request.user, options.pop("kind"), options.pop("file"), options
            )
            return results.follow(request, uploads.last_run(upload).pk)
    found = uploads.listing(request.user, after=number(request))
    return page(request, "uploads", form=form if kinds else None, page=found)


@_uploaders
def show(request: HttpRequest, upload_id: int) -> HttpResponse:
    """Posting books it."""
    if request.method == "POST":
        return results.follow(request, uploads.last_run(uploads.book(request.user, upload_id)).pk)
    upload = uploads.get(request.user, upload_id)
    report = uploads.report(upload)
    return page(
        request,
        "upload",
        upload=upload,
        report=report,
        run=uploads.last_run(upload),
        people=access.identities(request.user, (each.person for each in report.outflows)),
        approval=upload.approvals.filter(status=Approval.Status.WAITING).first(),
        may_book=upload.kind in uploads.kinds(request.user),
    )


@results.shows(uploads.dry_run)
@results.shows(uploads.booking)
def _tried(_request: HttpRequest, upload_id: int) -> HttpResponse:
    return redirect("staff:upload", upload_id)


@_uploaders
def download(request: HttpRequest, upload_id: int, index: int) -> FileResponse:
    paths = uploads.paths(request.user, upload_id)
    if index >= len(paths):
        raise Missing
    file = paths[index].open("rb")
    return FileResponse(file, as_attachment=True, content_type="application/octet-stream")
