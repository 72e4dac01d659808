from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("events", "0003_hospitals"), ("region", "0011_zone_groups_and_schedules")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER announce_configuration AFTER INSERT OR UPDATE OR DELETE"
            f" ON {table} FOR EACH ROW EXECUTE FUNCTION announce_kind('_redraw_all')",
            f"DROP TRIGGER announce_configuration ON {table}",
        )
        for table in ("region_schedule", "region_zonegroup")
    ]
