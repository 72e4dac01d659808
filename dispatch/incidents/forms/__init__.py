"""One form per action. The consoles render them, and the API posts JSON through them."""

from importlib import import_module
from pkgutil import iter_modules

from dispatch.incidents.forms.base import CENTER_FORMS, INCIDENT_FORMS, STATION_FORMS, UNIT_FORMS

__all__ = ["CENTER_FORMS", "INCIDENT_FORMS", "STATION_FORMS", "UNIT_FORMS"]

# A form that has a slug registers itself when its module is imported.
for module in iter_modules(__path__):
    import_module(f"{__name__}.{module.name}")
