"""Street names are read in more ways, so what was stored by them is spelled anew."""

from typing import Any

from django.db import migrations

from dispatch.geo.addresses.names import street_name
from dispatch.geo.addresses.parsing import address_key, house


def respell(apps: Any, editor: Any) -> None:
    model = apps.get_model("geo.Street")
    names = {old: street_name(old) for old in model.objects.values_list("name", flat=True)}
    for old, name in names.items():
        if (new := str(name)) != old:
            for table in ("geo.Address", "geo.Intersection", "geo.Centerline"):
                apps.get_model(table).objects.filter(street=old).update(street=new)
            apps.get_model("geo.Intersection").objects.filter(cross=old).update(cross=new)
    model.objects.all().delete()
    streets = (
        model(name=str(n), direction=n.direction, stem=n.stem, kind=n.kind, quadrant=n.quadrant)
        for n in names.values()
    )
    model.objects.bulk_create(streets, batch_size=2000, ignore_conflicts=True)

    notes = apps.get_model("region.PremiseNote").objects
    for note in notes.all():
        # 112-10 and 1,310 were not understood, so their keys have lost the number.
        typed = house(note.address)
        lost = typed and (typed.prefix or "," in note.address.partition(" ")[0])
        if (key := address_key(note.address if lost else note.key)) != note.key:
            notes.filter(pk=note.pk).update(key=key)


class Migration(migrations.Migration):
    dependencies = [("geo", "0004_street_aliases"), ("region", "0006_premise_notes")]

    operations = [migrations.RunPython(respell, migrations.RunPython.noop)]
