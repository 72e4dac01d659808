"""Triggers announce changes, so that no route can forget to. See events/changes.py."""

from django.db import migrations

# A notice is sent on commit, and equal notices of one transaction are sent once.
ANNOUNCE = """
CREATE FUNCTION announce(kind text, incident bigint, unit bigint) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('alarmroom.quiet', true) IS DISTINCT FROM 'on' THEN
        PERFORM pg_notify('changes', json_build_array(kind, incident, unit)::text);
    END IF;
END $$
"""

WRITE = "INSERT OR UPDATE"
DOING = "status, assignment_id, moved_to_id, reason, crew_on_id, expected_back_at"
ACCOUNT = "password, role, retired, unit_id, station_id"

# Name, table, operation, condition, and the arguments of announce().
TRIGGERS = [
    ("entry", "incidents_entry", "INSERT", "true", "NEW.kind, NEW.incident_id, NEW.unit_id"),
    (
        "status",
        "incidents_unitlog",
        "INSERT",
        "true",
        "'unit_status', NEW.incident_id, NEW.unit_id",
    ),
    ("alert", "incidents_alert", WRITE, "true", "'alert', NEW.incident_id, NEW.unit_id"),
    ("voice", "incidents_announcement", WRITE, "true", "'voice', NEW.incident_id, NULL"),
    ("condition", "incidents_conditionchange", "INSERT", "true", "'condition', NULL, NULL"),
    ("mode", "plans_modeswitch", "INSERT", "true", "'mode', NULL, NULL"),
    (
        "recommendation",
        "incidents_recommendation",
        "INSERT",
        "true",
        "'recommendation', NEW.incident_id, NULL",
    ),
    (
        "position",
        "incidents_unitstate",
        "UPDATE OF position_at",
        "NEW.position_at IS NOT NULL",
        "'position', NULL, NEW.unit_id",
    ),
    ("incident", "incidents_incident", "UPDATE", "true", "'_redraw', NEW.id, NULL"),
    ("request", "incidents_request", WRITE, "true", "'_redraw', NEW.incident_id, NULL"),
    ("review", "incidents_recommendation", "UPDATE", "true", "'_redraw', NEW.incident_id, NULL"),
    ("assignment", "incidents_assignment", WRITE, "true", "'_redraw', NEW.incident_id, NULL"),
    ("state", "incidents_unitstate", f"UPDATE OF {DOING}", "true", "'_redraw', NULL, NEW.unit_id"),
    (
        "move",
        "incidents_unitstate",
        "UPDATE OF moved_to_id",
        "OLD.moved_to_id IS DISTINCT FROM NEW.moved_to_id",
        "'_redraw_all', NULL, NULL",
    ),
    ("emergency", "incidents_alert", WRITE, "NEW.kind = 'emergency'", "'_emergency', NULL, NULL"),
    ("unit", "region_unit", f"{WRITE} OR DELETE", "true", "'_redraw_all', NULL, NULL"),
    ("station", "region_station", "UPDATE", "true", "'_redraw_all', NULL, NULL"),
    ("account", "region_user", f"UPDATE OF {ACCOUNT} OR DELETE", "true", "'_access', NULL, NULL"),
    ("token", "region_token", "UPDATE OR DELETE", "true", "'_access', NULL, NULL"),
    (
        "expiry",
        "django_session",
        "UPDATE",
        "NEW.expire_date < OLD.expire_date",
        "'_access', NULL, NULL",
    ),
    ("session", "django_session", "DELETE", "true", "'_access', NULL, NULL"),
]


def trigger(name, table, operation, condition, arguments):
    return migrations.RunSQL(
        f"""
        CREATE FUNCTION announce_{name}() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            PERFORM announce({arguments});
            RETURN NULL;
        END $$;
        CREATE TRIGGER announce_{name} AFTER {operation} ON {table}
            FOR EACH ROW WHEN ({condition}) EXECUTE FUNCTION announce_{name}();
        """,
        f"DROP FUNCTION announce_{name} CASCADE",
    )


class Migration(migrations.Migration):
    dependencies = [
        ("incidents", "0006_voice"),
        ("plans", "0005_modes"),
        ("region", "0003_notifications"),
        ("sessions", "0001_initial"),
    ]

    operations = [
        migrations.RunSQL(ANNOUNCE, "DROP FUNCTION announce"),
        *(trigger(*row) for row in TRIGGERS),
    ]
