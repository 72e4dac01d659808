from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("memo", "0005_centerlines"), ("geo", "0004_street_aliases")]

    operations = [
        migrations.RunSQL(
            "CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE"
            " ON geo_streetalias FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
            "DROP TRIGGER new_edition ON geo_streetalias",
        )
    ]
