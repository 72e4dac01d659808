"""Choose a file, correct how it is read, see what would change, and apply exactly that."""

from typing import Any
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.text import capfirst
from django_htmx.http import HttpResponseClientRedirect
from unfold.widgets import UnfoldAdminFileFieldWidget

from dispatch.audit.editing import current_edit
from dispatch.backoffice.base.drafting import new_name
from dispatch.backoffice.base.history import admin_url, key_in
from dispatch.backoffice.exchange.corrections import Corrections
from dispatch.backoffice.exchange.import_list import import_list
from dispatch.backoffice.site import administers, editor
from dispatch.drafts.access import open_to
from dispatch.drafts.models import Draft
from dispatch.exchange.folders import SUFFIXES
from dispatch.exchange.imports.job import Choices
from dispatch.exchange.imports.kinds import Kind, find_kind
from dispatch.exchange.models import SavedMapping, Upload
from dispatch.exchange.sheets.grid import MAX_BYTES, MAX_ROWS
from dispatch.exchange.tables import find_table
from dispatch.exchange.uploads import asking
from dispatch.exchange.uploads.access import may_draft, may_import, model_of, tells_secrets
from dispatch.exchange.uploads.mappings import may_change, save_mapping
from dispatch.exchange.uploads.outcome import Outcome
from dispatch.exchange.uploads.working import NEW_DRAFT
from dispatch.region.models import Station
from dispatch.rules.errors import Conflict, NotUnderstood, Refused

TOO_LATE = "It was too late to cancel: the work had finished."


class FileForm(forms.Form):
    file = forms.FileField(
        allow_empty_file=True,  # The reader has its own message for that.
        max_length=255,
        widget=UnfoldAdminFileFieldWidget({"aria-label": "File"}),
    )


def import_page(request: HttpRequest, kind: str = "") -> HttpResponse:
    """For the `kind` of a table's own route, or else that of the upload or the query."""
    key = request.POST.get("upload") or request.GET.get("upload")
    upload = _own_upload(request, key) if key else None
    name = upload.kind if upload else kind or request.GET.get("kind") or request.POST.get("kind")
    if not name:
        if key:
            messages.warning(request, asking.GONE)
        return import_list(request)
    if not (found := find_kind(name)):
        raise Http404("Nothing of that kind can be imported.")
    if not may_import(editor(request), found):
        raise PermissionDenied("Your role may not import this table.")
    page = ImportPage(request, found, upload)
    if request.headers.get("HX-Request"):
        return page.progress()
    return page.show(asking.GONE) if key and not upload else page.respond()


def _own_upload(request: HttpRequest, key: str) -> Upload | None:
    try:
        return Upload.objects.defer("content").filter(user=editor(request), pk=UUID(key)).first()
    except ValueError:
        return None


class ImportPage:
    def __init__(self, request: HttpRequest, kind: Kind, upload: Upload | None) -> None:
        self.request, self.kind, self.upload = request, kind, upload
        self.user, self.form = editor(request), request.POST
        self.model, self.table = model_of(kind), find_table(kind.name)
        self.mappings = SavedMapping.objects.filter(kind=kind.name)

    @property
    def address(self) -> str:
        upload = f"&upload={self.upload.pk}" if self.upload else ""
        return f"{reverse('admin:import')}?kind={self.kind.name}{upload}"

    def respond(self) -> HttpResponse:
        if self.request.method != "POST":
            return self.show()
        try:
            if self.upload:
                return self._act(self.upload)
            return self._forget() if "forget" in self.form else self._receive()
        except Refused as refusal:
            self.upload = self.upload and _own_upload(self.request, str(self.upload.pk))
            return self.show(str(refusal))

    def progress(self) -> HttpResponse:
        if not (self.upload and self.upload.is_pending):
            return HttpResponseClientRedirect(self.address)
        context = {"upload": self.upload, "address": self.address}
        return TemplateResponse(self.request, "exchange/progress.html", context)

    def _receive(self) -> HttpResponse:
        form = FileForm(files=self.request.FILES)
        if not form.is_valid():
            raise NotUnderstood("Choose a file first.")
        sent = form.cleaned_data["file"]
        is_sheet = self.table and sent.name.lower().endswith(SUFFIXES)
        largest = MAX_BYTES if is_sheet or tells_secrets(self.kind) else settings.LARGEST_IMPORT
        if sent.size > largest:
            raise NotUnderstood(f"The file is larger than the limit of {largest // 10**6:,} MB.")
        upload = self.upload = Upload.receive(
            sent,
            self.user,
            self.kind.name,
            name=sent.name,
            is_long=asking.is_long(self.kind.name, sent.size),
            choices=self._saved_choices() if self.form.get("mapping") else {},
            reason=current_edit().reason,
            **self._destination(),
        )
        asking.check(upload)
        outcome = Outcome.restored(upload.outcome)
        if outcome.is_beyond_mending and not upload.choices:
            upload.delete()
            self.upload = None
            return self.show(file_name=upload.name, errors=outcome.errors, report=outcome)
        return self.show()

    def _act(self, upload: Upload) -> HttpResponse:
        action = self.form.get("do", "apply")
        if action == "cancel":
            if not asking.cancel(upload):
                messages.warning(self.request, TOO_LATE)
            return redirect(self.address)
        if upload.state == Upload.State.APPLIED:
            raise Conflict(asking.GONE)
        if upload.is_pending or self.form.get("turn", str(upload.turn)) != str(upload.turn):
            raise Conflict(asking.STALE)
        match action:
            case "apply":
                return self._apply(upload)
            case "discard":
                Upload.objects.filter(pk=upload.pk, turn=upload.turn).delete()
                self.upload = None
            case "guess":
                asking.check(upload, choices={})
            case "use":
                asking.check(upload, choices=self._saved_choices())
            case "save":
                saved = save_mapping(upload, self.form.get("mapping_name", ""))
                messages.success(self.request, f'Saved the mapping as "{saved}".')
            case _:
                corrections = _corrections(upload, Outcome.restored(upload.outcome))
                asking.check(upload, choices=corrections.corrected(self.form))
        return redirect(self.address)

    def _apply(self, upload: Upload) -> HttpResponse:
        shown, reason = self.form.get("shown", ""), current_edit().reason
        report = asking.apply(upload, shown, reason=reason, **self._destination())
        if report is None:
            return redirect(self.address) if upload.is_pending else self.show()
        summary = capfirst("; ".join(report.summary))
        if upload.into:
            saved = f"Saved {upload} to the draft. {summary}."
            messages.success(self.request, f"{saved} Nothing changes until it is published.")
            return redirect(admin_url(Draft, "change", upload.into))
        if secrets := [note for note in report.notes if note.is_secret]:
            return self.show(secrets=secrets)
        if self.model is None:
            return redirect(self.address)
        messages.success(self.request, f"Imported {upload}. {summary}.")
        return redirect(admin_url(self.model, "changelist"))

    def _forget(self) -> HttpResponse:
        mapping = self.mappings.filter(pk=key_in(self.form["forget"])).first()
        if mapping and not may_change(self.user, mapping):
            raise PermissionDenied("Only its owner or an administrator may forget a mapping.")
        if mapping:
            mapping.delete()
        return redirect(self.address)

    def _saved_choices(self) -> Any:
        if mapping := self.mappings.filter(pk=key_in(self.form.get("mapping", ""))).first():
            return mapping.choices
        raise Conflict("That mapping has been forgotten.")

    def _destination(self) -> dict[str, Any]:
        if "draft" not in self.form:
            return {}
        into = self.form.get("draft", "")
        into = into if into in ("", NEW_DRAFT) else str(key_in(into))
        return {"into": into, "draft_name": new_name(self.request)}

    def show(self, warning: str = "", **state: Any) -> HttpResponse:
        upload = self.upload
        what = self.model._meta.verbose_name_plural if self.model else None
        context = {
            **admin.site.each_context(self.request),
            "title": f"Import {what or self.kind.label}",
            "kind": self.kind,
            "opts": self.model and self.model._meta,
            "table": self.table,
            "address": self.address,
            "back": admin_url(self.model, "changelist") if self.model else reverse("admin:imports"),
            "warning": warning or (upload and upload.notice),
            "upload": upload,
            **(self._about(upload) if upload else self._offer()),
            **state,
        }
        return TemplateResponse(self.request, "exchange/import.html", context)

    def _offer(self) -> dict[str, Any]:
        return {
            "file_form": FileForm(),
            "only_in": None if administers(self.request) else self.user.jurisdiction,
            "sheet_suffixes": SUFFIXES if self.table or tells_secrets(self.kind) else (),
            "sheet_megabytes": MAX_BYTES // 10**6,
            "max_megabytes": settings.LARGEST_IMPORT // 10**6,
            "max_rows": MAX_ROWS,
            "may_draft": may_draft(self.kind),
            "drafts": open_to(self.user),
            "into": self.form.get("draft", ""),
            "mappings": [(each, may_change(self.user, each)) for each in self.mappings],
        }

    def _about(self, upload: Upload) -> dict[str, Any]:
        outcome = Outcome.restored(upload.outcome)
        headings = set(outcome.findings.headings)
        # Kinds with no list in the admin count their changes, and do not list them.
        changes = outcome.difference_count or self.model is None
        fitting = [each for each in self.mappings if headings and set(each.headings) == headings]
        return {
            "file_name": upload.name,
            "report": outcome,
            "errors": outcome.errors,
            "corrections": _corrections(upload, outcome),
            "may_apply": outcome.fingerprint and changes,
            "stations": _stations() if outcome.findings.features else [],
            "fitting": [] if upload.choices else fitting,
        }


def _stations() -> list[Any]:
    in_use = Station.objects.filter(retired=False)
    return list(in_use.values_list("code", "latitude", "longitude"))


def _corrections(upload: Upload, outcome: Outcome) -> Corrections:
    return Corrections(upload.kind, outcome.findings, Choices(**upload.choices))
