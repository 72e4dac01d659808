"""What a center holds, in terms that outlast its tables."""

import json

from django.db import connection

from dispatch.drafts.models import Draft
from dispatch.incidents.models import Incident, Timer, UnitState
from dispatch.plans.models import Nature, ResponseType
from dispatch.plans.rspreq import rspreq
from tests.desk import assigned, history, recommended


def row_counts():
    with connection.cursor() as cursor:
        return {
            table: cursor.execute(f'SELECT count(*) FROM "{table}"').fetchone()[0]
            for table in connection.introspection.table_names()
        }


def observe():
    """Add subjects freely. Changing an existing one breaks the files already released."""
    timers = Timer.objects.live().order_by("due_at", "id")
    edits = ResponseType.history.filter(code="2-1").order_by("history_id")
    found = {
        "incidents": {
            incident.number: {
                "nature": incident.nature.code,
                "state": incident.state,
                "callback": incident.callback,
                "units": sorted(assigned(incident)),
                "recommended": recommended(incident),
                "history": history(incident),
            }
            for incident in Incident.objects.order_by("id")
        },
        "units": dict(UnitState.objects.order_by("unit__code").values_list("unit__code", "status")),
        "timers": [f"{timer.kind} {timer.due_at.isoformat()}" for timer in timers],
        "requirements": {n.code: rspreq(n.code, "SUB").requirements for n in Nature.objects.all()},
        "edits": [[edit.requirements, edit.history_change_reason] for edit in edits],
        "drafts": {d.name: [d.status, d.edits.count()] for d in Draft.objects.order_by("name")},
    }
    return json.loads(json.dumps(found))
