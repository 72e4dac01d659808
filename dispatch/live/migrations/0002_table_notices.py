"""Each write names its table, its incident and its unit, so that a screen reads only that again."""

from django.db import migrations

WRITE = "INSERT OR UPDATE OR DELETE"
DOING = "status, since, assignment_id, moved_to_id, reason, crew_on_id, expected_back_at"
ITS_CALL = "(SELECT incident_id FROM incidents_assignment WHERE id = it.assignment_id)"

# Table, operation, and the keys of the incident and the unit that the row `it` belongs to.
RECORDS = [
    ("incidents_incident", WRITE, "it.id, NULL"),
    ("incidents_assignment", WRITE, "it.incident_id, it.unit_id"),
    ("incidents_unitstate", f"UPDATE OF {DOING}", f"{ITS_CALL}, it.unit_id"),
    ("incidents_entry", "INSERT", "it.incident_id, NULL"),
    ("incidents_alert", WRITE, "it.incident_id, it.unit_id"),
    ("incidents_announcement", WRITE, "it.incident_id, NULL"),
    ("incidents_request", WRITE, "it.incident_id, NULL"),
    ("incidents_recommendation", WRITE, "it.incident_id, NULL"),
    ("incidents_timer", WRITE, "it.incident_id, NULL"),
    ("incidents_conditionchange", "INSERT", "NULL, NULL"),
]
# Kind, table and condition, for updates that far fewer screens depend on than on the whole table.
UPDATES = [
    ("move", "incidents_unitstate", "OLD.moved_to_id IS DISTINCT FROM NEW.moved_to_id"),
    (
        "availability",
        "incidents_unitstate",
        "OLD.assignment_id IS DISTINCT FROM NEW.assignment_id"
        " OR NEW.assignment_id IS NULL AND OLD.status <> NEW.status",
    ),
    ("availability", "incidents_assignment", "OLD.aoi <> NEW.aoi"),
    ("availability", "incidents_incident", "OLD.priority <> NEW.priority"),
]
CONFIGURATION = [
    *("region_jurisdiction", "region_zone", "region_boundary", "region_capability"),
    *("region_station", "region_unit", "region_channel", "region_coverageminimum"),
    *("region_premisenote", "plans_nature", "plans_incidentstatus", "plans_milestone"),
    *("plans_mode", "plans_modeswitch", "plans_checklist", "plans_checklistitem"),
    "plans_statusname",
]
REPLACED = ["incident", "request", "review", "assignment", "state", "move", "unit", "station"]

ANNOUNCE_KIND = """
CREATE FUNCTION announce_kind() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM announce(TG_ARGV[0], NULL, NULL);
    RETURN NULL;
END $$
"""


def record(table, operation, keys):
    return f"""
        CREATE FUNCTION announce_{table}() RETURNS trigger LANGUAGE plpgsql AS $$
        DECLARE it {table} := COALESCE(NEW, OLD);
        BEGIN
            PERFORM announce('_{table}', {keys});
            RETURN NULL;
        END $$;
        CREATE TRIGGER announce_table AFTER {operation} ON {table} FOR EACH ROW
            WHEN (current_setting('alarmroom.quiet', true) IS DISTINCT FROM 'on')
            EXECUTE FUNCTION announce_{table}()
    """


def update(kind, table, condition):
    return f"""
        CREATE TRIGGER announce_{kind} AFTER UPDATE ON {table}
            FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION announce_kind('_{kind}')
    """


def configuration(table):
    return f"""
        CREATE TRIGGER announce_configuration AFTER {WRITE} ON {table}
            FOR EACH ROW EXECUTE FUNCTION announce_kind('_redraw_all')
    """


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0001_triggers"),
        ("incidents", "0014_seal_history"),
        ("plans", "0007_neris_times"),
        ("region", "0007_targets"),
    ]

    operations = [
        migrations.RunSQL(
            [
                *(f"DROP FUNCTION IF EXISTS announce_{name} CASCADE" for name in REPLACED),
                ANNOUNCE_KIND,
                *(record(*row) for row in RECORDS),
                *(update(*row) for row in UPDATES),
                *map(configuration, CONFIGURATION),
            ],
            [
                "DROP FUNCTION announce_kind CASCADE",
                *(f"DROP FUNCTION announce_{table} CASCADE" for table, *_ in RECORDS),
            ],
        )
    ]
