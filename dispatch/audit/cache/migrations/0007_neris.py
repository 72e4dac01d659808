from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("memo", "0006_street_aliases"), ("region", "0014_neris")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"
            " ON region_nerisconnection FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
            "DROP TRIGGER new_edition ON region_nerisconnection",
        )
    ]
