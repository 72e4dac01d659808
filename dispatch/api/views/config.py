"""Every configuration table: list, add, read, change, delete and history."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

from django.contrib import admin
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from rest_framework import generics, status
from rest_framework.exceptions import NotFound
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.api.binding import validated
from dispatch.api.config.forms import WriteForm
from dispatch.api.config.resources import Resource
from dispatch.api.config.schema import ResourceSchema
from dispatch.api.config.serializers import ChangeSerializer
from dispatch.api.config.versions import (
    hold,
    missed_since,
    read_version,
    version_of,
    versions_in_force,
)
from dispatch.api.paging import NumberedPages, Pages
from dispatch.api.views.base import ApiView, PostView
from dispatch.audit.changes import HistoryRow, nameable
from dispatch.audit.editing import Source, editing
from dispatch.audit.models import AuditedModel
from dispatch.backoffice.base.audit_page import described
from dispatch.drafts.access import draftable
from dispatch.drafts.applying import applied
from dispatch.drafts.models import Draft
from dispatch.drafts.recording import recording
from dispatch.exchange.tables.catalog import Catalog
from dispatch.plans.usage import check_delete, check_edit
from dispatch.region.models import User
from dispatch.region.permissions import may_view, require_add, require_edit
from dispatch.rules.errors import Conflict, Forbidden, NotUnderstood

STALE = "Nothing was saved: this changed after you read it. `changes` says how."
MEANWHILE = "Nothing was saved: someone changed a related row at the same moment. Try again."


class ResourceView(ApiView):
    resource: Resource = None  # type: ignore[assignment]  # Each route gives its own.
    schema = ResourceSchema()
    in_force: dict[int, str] | None = None  # In a draft, the rows' versions outside it.

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if not may_view(self.user, self.resource.model):
            what = self.resource.model._meta.verbose_name_plural
            raise Forbidden(f"Your role may not see the {what}.")

    def get_queryset(self) -> QuerySet[Any]:
        return nameable(self.resource.model)

    def get_serializer_class(self) -> Any:
        return self.resource.serializer

    def get_serializer_context(self) -> dict[str, Any]:
        return {**super().get_serializer_context(), "catalog": Catalog(), "in_force": self.in_force}

    @contextmanager
    def in_draft(self) -> Iterator[None]:
        """With `?draft=`, the block sees that draft's edits, and what it writes goes there."""
        if (key := self.request.query_params.get("draft")) is None:
            yield
            return
        known = key.isdecimal() and len(key) < 19
        if not (draft := Draft.objects.filter(pk=int(key)).first() if known else None):
            raise NotUnderstood("No draft has that id. `drafts/` lists them.")
        if not draftable(model := self.resource.model):
            raise NotUnderstood(f"A draft cannot hold {model._meta.verbose_name_plural}.")
        self.in_force = versions_in_force(model)
        reading = self.request.method in SAFE_METHODS
        with applied(draft, strict=False) if reading else recording(draft, self.user):
            yield

    def missing(self) -> NotFound:
        return NotFound(f"No {self.resource.model._meta.verbose_name} has that id.")

    def describe(self, records: list[HistoryRow]) -> Any:
        serializer = ChangeSerializer(context=self.get_serializer_context())
        return [serializer.to_representation(entry) for entry in described(admin.site, records)]

    def save(self, row: AuditedModel) -> None:
        """Put the request's body into a new or locked row."""
        given = self.resource.given(self.body)
        form = validated(self.resource.form(row, given), given)
        check_edit(self.user, row)
        with editing(Source.API, self.user, form.cleaned_data["reason"]):
            form.write()


@contextmanager
def all_or_nothing() -> Iterator[None]:
    try:
        with transaction.atomic():
            yield
    except IntegrityError:
        raise Conflict(MEANWHILE) from None


class Rows(ResourceView, PostView, generics.ListAPIView[Any]):
    """The table's rows, retired ones included, in the order that they were added."""

    pagination_class = Pages
    success_status = status.HTTP_201_CREATED

    @property
    def filterset_class(self) -> Any:
        return self.resource.filters

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with self.in_draft():
            return super().list(request, *args, **kwargs)

    def answer(self) -> Response:
        with self.in_draft():
            return super().answer()

    def perform(self) -> AuditedModel:
        require_add(self.user, self.resource.model)
        row = self.resource.model()
        with all_or_nothing():
            self.save(row)
        row.refresh_from_db()
        return row


class Row(ResourceView):
    """One row. A change touches only the fields that it gives."""

    def get(self, request: Request, **_route: int) -> Response:
        with self.in_draft():
            return self.show(self.find(self.get_queryset()))

    def patch(self, request: Request, **_route: int) -> Response:
        with all_or_nothing(), self.in_draft():
            row = self.locked_row()
            if refusal := self.if_stale(row, self.body.get("version")):
                return refusal
            self.save(row)
            row.refresh_from_db()  # A draft's version is of the values as they are stored.
            return self.show(row)

    put = patch

    def delete(self, request: Request, **_route: int) -> Response:
        with all_or_nothing(), self.in_draft():
            row = self.locked_row()
            query = {name: text for name, text in request.query_params.items() if name != "draft"}
            said = validated(WriteForm(), query | self.body)
            if refusal := self.if_stale(row, said.cleaned_data["version"]):
                return refusal
            check_delete(row)
            with editing(Source.API, self.user, said.cleaned_data["reason"]):
                row.delete()
        return Response(status=status.HTTP_204_NO_CONTENT)

    def find(self, rows: QuerySet[AuditedModel]) -> AuditedModel:
        if row := rows.filter(pk=self.kwargs["id"]).order_by("pk").first():
            return row
        raise self.missing()

    def locked_row(self) -> AuditedModel:
        row = self.find(self.resource.model._default_manager.select_for_update(no_key=True))
        require_edit(self.user, row)
        hold(row)
        return row

    def show(self, row: AuditedModel) -> Response:
        shown = self.get_serializer(row).data
        return Response(shown, headers={"ETag": f'"{shown["version"]}"'})

    def if_stale(self, row: AuditedModel, version: object) -> Response | None:
        # A version read outside a draft holds in it, until the draft changes the row.
        current = {version_of(row), version_of(row, self.in_force)}
        for claim in (version, self.request.headers.get("If-Match")):
            if claim not in (None, "", "*") and (read := read_version(str(claim))) not in current:
                changes = self.describe(missed_since(row, read))
                body = {"detail": STALE, "current": self.show(row).data, "changes": changes}
                return Response(body, status.HTTP_409_CONFLICT)
        return None


class History(ResourceView, generics.ListAPIView[Any]):
    """What the row's history page lists, newest first. It outlives the row."""

    pagination_class = NumberedPages
    filter_backends = ()

    def get_serializer_class(self) -> Any:
        return ChangeSerializer

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        page: Any = admin.site.get_model_admin(self.resource.model)
        if not (records := page.history_records(self.kwargs["id"])):
            raise self.missing()
        return self.get_paginated_response(self.describe(self.paginate_queryset(records) or []))
