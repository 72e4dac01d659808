from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("memo", "0001_edition"), ("region", "0010_hospitals_and_report_numbers")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"
            " ON region_hospital FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
            "DROP TRIGGER new_edition ON region_hospital",
        )
    ]
