from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("memo", "0004_staffing"), ("geo", "0003_centerlines")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"
            " ON geo_centerline FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
            "DROP TRIGGER new_edition ON geo_centerline",
        )
    ]
