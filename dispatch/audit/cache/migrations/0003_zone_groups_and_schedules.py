from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("memo", "0002_hospitals"), ("region", "0011_zone_groups_and_schedules")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"
            f" ON {table} FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
            f"DROP TRIGGER new_edition ON {table}",
        )
        for table in ("region_schedule", "region_zonegroup")
    ]
