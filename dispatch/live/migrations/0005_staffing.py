from django.db import migrations

REDRAW_ALL = "FOR EACH ROW EXECUTE FUNCTION announce_kind('_redraw_all')"
WRITE = "INSERT OR UPDATE OR DELETE"
COUNT = "UPDATE OF staffed, staffed_until"
# Name, operation, table and effect.
TRIGGERS = [
    ("configuration", WRITE, "region_staffing", REDRAW_ALL),
    ("crews", WRITE, "incidents_crewcount", REDRAW_ALL),
    (
        "staffed",
        COUNT,
        "incidents_unitstate",
        "FOR EACH ROW EXECUTE FUNCTION announce_incidents_unitstate()",
    ),
    (
        "staffed_availability",
        COUNT,
        "incidents_unitstate",
        "FOR EACH ROW EXECUTE FUNCTION announce_kind('_availability')",
    ),
]


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0004_zone_groups_and_schedules"),
        ("incidents", "0021_staffing"),
        ("region", "0012_staffing"),
    ]

    operations = [
        migrations.RunSQL(
            f"CREATE TRIGGER announce_{name} AFTER {operation} ON {table} {effect}",
            f"DROP TRIGGER announce_{name} ON {table}",
        )
        for name, operation, table, effect in TRIGGERS
    ]
