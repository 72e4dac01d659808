"""The mark that changes with every edit of the configuration. See memo/configuration.py."""

from django.db import migrations

# A mark that another editor is replacing is passed over, so that editors never wait here.
EDITION = """
CREATE TABLE memo_edition (mark text PRIMARY KEY DEFAULT gen_random_uuid());
INSERT INTO memo_edition DEFAULT VALUES;

CREATE FUNCTION new_edition() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM memo_edition WHERE mark IN (SELECT mark FROM memo_edition FOR UPDATE SKIP LOCKED);
    INSERT INTO memo_edition DEFAULT VALUES;
    RETURN NULL;
END $$
"""

TABLES = [
    "geo_roadnetwork",
    "plans_checklist",
    "plans_checklistitem",
    "plans_greateralarm",
    "plans_incidentstatus",
    "plans_milestone",
    "plans_mode",
    "plans_nature",
    "plans_neristime",
    "plans_plan",
    "plans_radioterm",
    "plans_responsetype",
    "plans_statusname",
    "plans_voicescript",
    "region_boundary",
    "region_capability",
    "region_channel",
    "region_coverageminimum",
    "region_jurisdiction",
    "region_place",
    "region_premisenote",
    "region_recipient",
    "region_station",
    "region_unit",
    "region_zone",
]


def trigger(table):
    return migrations.RunSQL(
        f"CREATE TRIGGER new_edition AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON {table}"
        " FOR EACH STATEMENT EXECUTE FUNCTION new_edition()",
        f"DROP TRIGGER new_edition ON {table}",
    )


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0001_roads"),
        ("plans", "0007_neris_times"),
        ("region", "0007_targets"),
    ]

    operations = [
        migrations.RunSQL(EDITION, "DROP FUNCTION new_edition; DROP TABLE memo_edition"),
        *map(trigger, TABLES),
    ]
