"""A zone used to apply wherever it lay. One that crosses a border is given that reach."""

from django.db import migrations

from dispatch.region.reach import crossings


def keep_reach(apps, schema_editor):
    zones = apps.get_model("region", "Zone").objects
    history = apps.get_model("region", "HistoricalZone").objects
    for zone, codes in crossings(apps, list(zones.filter(reaches=[]))):
        zones.filter(pk=zone.pk).update(reaches=codes)
        # It had that reach then too: RSPREQ for a past date, and a revert, must find it.
        history.filter(id=zone.pk, reaches=[]).update(reaches=codes)


class Migration(migrations.Migration):
    dependencies = [("region", "0012_staffing")]

    operations = [migrations.RunPython(keep_reach, migrations.RunPython.noop)]
