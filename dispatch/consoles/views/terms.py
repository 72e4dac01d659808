"""The radio reference as a page."""

from django.http import HttpResponse

from dispatch.consoles.pages import ConsoleRequest, console, errors_of, page
from dispatch.incidents.forms.reference import ReferenceForm
from dispatch.plans.reference import look_up
from dispatch.region.models import Jurisdiction


@console()
def reference(request: ConsoleRequest) -> HttpResponse:
    form = ReferenceForm(request.GET)
    context = {"form": form, "jurisdictions": Jurisdiction.objects.filter(retired=False)}
    if not form.is_valid():
        return page(request, "reference", context | {"errors": errors_of(form)}, status=400)
    return page(request, "reference", context | {"listings": look_up(**form.cleaned_data)})
