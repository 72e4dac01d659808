from typing import Any

from django import forms
from django.contrib import admin
from django.template.loader import render_to_string
from unfold.widgets import UnfoldAdminFileFieldWidget

from dispatch.backoffice.base.base import AuditedAdmin, Section
from dispatch.backoffice.base.forms import AuditedForm
from dispatch.exchange.boundaries import text_of
from dispatch.geo import geojson, shapes
from dispatch.region.drawing import drawing
from dispatch.region.ground import ground
from dispatch.region.models import Boundary, Jurisdiction, Zone
from dispatch.rules.errors import NotUnderstood


@admin.display(description="On the ground")
def drawn(row: Boundary | Jurisdiction | Zone) -> str:
    """The row's shape among its neighbours, with the way to its boundary."""
    context: dict[str, Any] = {}
    if isinstance(row, Boundary):
        saved = Boundary.objects.filter(pk=row.pk).first()
        shape = shapes.area_of(saved.outline).geometry if saved else None
    else:
        context = {"kind": row._meta.model_name, "row": row}
        context["boundary"] = getattr(row, "drawn", None)
        area = ground().jurisdictions.get(row.pk)
        shape = row.shape() if isinstance(row, Zone) else area and area.geometry
    if shape:
        context["drawing"] = drawing(shape)
    return render_to_string("admin/region/drawing.html", context)


class BoundaryForm(AuditedForm):
    file = forms.FileField(
        label="Or a GeoJSON file",
        required=False,
        widget=UnfoldAdminFileFieldWidget,
        help_text="All of its polygons together replace the outline.",
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "outline" in self.fields and self.files.get("file"):
            self.fields["outline"].required = False

    def clean_file(self) -> None:
        if file := self.cleaned_data["file"]:
            try:
                text = text_of(file.read(geojson.MAX_BYTES + 1))
                self.cleaned_data["outline"] = geojson.outline(text)
            except NotUnderstood as error:
                raise forms.ValidationError(str(error)) from None


@admin.register(Boundary)
class BoundaryAdmin(AuditedAdmin):
    form = BoundaryForm
    list_display = ("__str__", "size")
    list_select_related = ("jurisdiction", "zone")
    search_fields = ("jurisdiction__code", "jurisdiction__name", "zone__code", "zone__name")
    readonly_fields = (drawn,)

    def size(self, row: Boundary) -> str:
        return shapes.summary(row.outline)

    def sections(self, row: Any, editable: bool) -> list[Section]:
        own = ("outline", "file") if editable else ()
        return [(None, {"fields": ("jurisdiction", "zone", *([drawn] if row else []), *own)})]
