"""One form per action. The consoles render them, and the API posts JSON through them."""

from dispatch.incidents.forms import incident, unit
from dispatch.incidents.forms.base import ActionForm, IncidentForm, UnitForm

INCIDENT_FORMS: dict[str, type[IncidentForm]] = {
    form.slug: form
    for form in (
        incident.DispatchForm,
        incident.StatusForm,
        incident.MilestoneForm,
        incident.CommandForm,
        incident.NoteForm,
        incident.LocationForm,
        incident.CloseForm,
        incident.ReopenForm,
    )
}
UNIT_FORMS: dict[str, type[UnitForm]] = {
    form.slug: form for form in (unit.UnitStatusForm, unit.UnavailableForm, unit.PositionForm)
}
# Actions on the center as a whole, with no incident or unit as their target.
CENTER_FORMS: dict[str, type[ActionForm]] = {}
