"""Choose a file, see its differences or its errors, and apply exactly what was shown."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.template.response import TemplateResponse
from django.utils.text import capfirst
from unfold.widgets import UnfoldAdminFileFieldWidget

from dispatch.audit.editing import current_edit
from dispatch.backoffice.base.drafting import new_name
from dispatch.backoffice.base.history import admin_url, key_in
from dispatch.backoffice.site import administers, editor
from dispatch.drafts.access import draftable, open_to, unsaved
from dispatch.drafts.models import Draft
from dispatch.exchange.drafting import into_draft
from dispatch.exchange.folders import completed
from dispatch.exchange.importing import TableFile, import_files
from dispatch.exchange.models import Upload
from dispatch.exchange.problems import BadFile
from dispatch.exchange.report import Report
from dispatch.exchange.sheets.grid import MAX_BYTES, MAX_ROWS
from dispatch.exchange.tables.table import Table
from dispatch.rules.errors import Conflict, Refused

NEW_DRAFT = "new"
_CHANGED = (
    "Nothing was imported: someone changed these rows after the differences were shown. "
    "Here is what the file would do now."
)
_GONE = "That file has already been applied, or a later one has replaced it. Nothing was imported."


class FileForm(forms.Form):
    file = forms.FileField(
        allow_empty_file=True,  # The reader has its own message for that.
        widget=UnfoldAdminFileFieldWidget(
            {"accept": ".csv,.tsv,.txt,.xlsx", "aria-label": "File", "data-max-bytes": MAX_BYTES}
        ),
    )


class ApplyForm(forms.Form):
    upload = forms.UUIDField()
    shown = forms.CharField()


class ImportPage:
    def __init__(self, model_admin: Any, table: Table, request: HttpRequest) -> None:
        self.model_admin, self.table, self.request = model_admin, table, request
        self.user = editor(request)
        self.into = request.POST.get("draft", "")  # a draft's key, `NEW_DRAFT`, or nothing
        self.draft: Draft | None = None

    def respond(self) -> HttpResponse:
        if self.request.method != "POST":
            return self._page()
        if "upload" in self.request.POST:
            return self._apply(ApplyForm(self.request.POST))
        form = FileForm(files=self.request.FILES)
        if not form.is_valid():
            return self._page(warning="Choose a file first.")
        sent = form.cleaned_data["file"]
        return self._preview(TableFile(self.table, sent.name, sent.read(MAX_BYTES + 1)))

    def _preview(self, file: TableFile, warning: str = "") -> HttpResponse:
        try:
            report = self._import(file, dry_run=True)
        except BadFile as refusal:
            return self._page(file_name=file.name, errors=refusal.errors, warning=warning)
        except Refused as refusal:
            return self._page(warning=str(refusal))
        upload = None
        if report.differences:
            upload = Upload.keep(self.user, self.table.kind, file.name, file.content)
        return self._page(file_name=file.name, report=report, upload=upload, warning=warning)

    def _apply(self, form: ApplyForm) -> HttpResponse:
        own = Upload.objects.filter(user=self.user, kind=self.table.kind)
        upload = own.filter(pk=form.cleaned_data["upload"]).first() if form.is_valid() else None
        if upload is None:
            return self._page(warning=_GONE)
        file = TableFile(self.table, upload.name, bytes(upload.content))
        try:
            report = self._import(file, shown=form.cleaned_data["shown"])
        except Refused:
            return self._preview(file, _CHANGED)
        upload.delete()
        summary = capfirst("; ".join(report.summary))
        if self.draft:
            saved = f"Saved {file.name} to the draft. {summary}."
            messages.success(self.request, f"{saved} Nothing changes until it is published.")
            return redirect(admin_url(Draft, "change", self.draft.pk))
        messages.success(self.request, f"Imported {file.name}. {summary}.")
        return redirect(admin_url(self.table.model, "changelist"))

    def _import(self, file: TableFile, **how: Any) -> Report:
        files = completed(file) if administers(self.request) else [file]
        run = partial(import_files, files, user=self.user, reason=current_edit().reason, **how)
        if not self.into:
            return run()
        self.draft = self._draft()
        return into_draft(self.draft, self.user, run)

    def _draft(self) -> Draft:
        if self.into == NEW_DRAFT:
            return unsaved(new_name(self.request), self.user)
        if draft := open_to(self.user).filter(pk=key_in(self.into)).first():
            return draft
        raise Conflict("Nothing was imported: that draft is no longer open to you.")

    def _page(self, **state: Any) -> HttpResponse:
        opts = self.model_admin.opts
        context = {
            **self.model_admin.admin_site.each_context(self.request),
            "title": f"Import {opts.verbose_name_plural}",
            "opts": opts,
            "table": self.table,
            "only_in": None if administers(self.request) else self.user.jurisdiction,
            "file_form": FileForm(),
            "max_megabytes": MAX_BYTES // 10**6,
            "max_rows": f"{MAX_ROWS:,}",
            "reason": current_edit().reason,
            "may_draft": draftable(self.table.model),
            "drafts": open_to(self.user),
            "draft": self.draft,
            "into": self.into,
            **state,
        }
        return TemplateResponse(self.request, "exchange/import.html", context)
