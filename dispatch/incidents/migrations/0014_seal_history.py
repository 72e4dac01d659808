import sys
from itertools import groupby

from django.db import migrations

from dispatch.incidents.chain.seals import Seal

TRIGGERS = """
CREATE FUNCTION move_head() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO incidents_head (incident_id, seq, seal)
        VALUES (NEW.incident_id, NEW.seq, NEW.new_head)
        ON CONFLICT (incident_id) DO UPDATE SET seq = excluded.seq, seal = excluded.seal;
    NEW.new_head := NULL;
    RETURN NEW;
END $$;
CREATE TRIGGER move_head BEFORE INSERT ON incidents_entry
    FOR EACH ROW WHEN (NEW.new_head IS NOT NULL) EXECUTE FUNCTION move_head();
CREATE TRIGGER permanent BEFORE UPDATE OR DELETE ON incidents_disclosure
    FOR EACH ROW EXECUTE FUNCTION refuse_rewrite();
"""
NO_TRIGGERS = "DROP FUNCTION move_head CASCADE; DROP TRIGGER permanent ON incidents_disclosure"

STORE_SEALS = """
    UPDATE incidents_entry SET seal = made.seal
    FROM unnest(%s::bigint[], %s::bytea[]) made (id, seal) WHERE incidents_entry.id = made.id
"""


def seal_stored_entries(apps, editor):
    entries = apps.get_model("incidents", "Entry").objects.select_related("strikes")
    heads = apps.get_model("incidents", "Head").objects
    in_order = entries.order_by("incident_id", "seq").iterator()
    count = 0
    for incident_id, history in groupby(in_order, lambda entry: entry.incident_id):
        head, seals = b"", {}
        for entry in history:
            seal = Seal.make(entry, head)
            head, seals[entry.pk] = seal.head, bytes(seal)
        editor.execute(STORE_SEALS, [list(seals), list(seals.values())])
        heads.create(incident_id=incident_id, seq=seal.seq, seal=head)
        count += len(seals)
    if count:
        # Said aloud: seeing this a second time means that someone had the history sealed anew.
        sys.stderr.write(f"Sealed {count:,} history entries as they now stand.\n")


def forget_heads(apps, editor):
    apps.get_model("incidents", "Head").objects.all().delete()


class Migration(migrations.Migration):
    dependencies = [("incidents", "0013_seals")]

    operations = [
        migrations.RunSQL(TRIGGERS, NO_TRIGGERS),
        migrations.RunSQL("ALTER TABLE incidents_entry DISABLE TRIGGER permanent", ""),
        migrations.RunPython(seal_stored_entries, forget_heads),
        migrations.RunSQL("ALTER TABLE incidents_entry ENABLE TRIGGER permanent", ""),
    ]
