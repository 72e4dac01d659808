from django.db import migrations

ANSWERS = """
CREATE FUNCTION announce_incidents_volunteeranswer() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM announce(
        '_incidents_volunteeranswer', COALESCE(NEW.incident_id, OLD.incident_id), NULL
    );
    RETURN NULL;
END $$;
CREATE TRIGGER announce_table AFTER INSERT OR UPDATE OR DELETE ON incidents_volunteeranswer
    FOR EACH ROW EXECUTE FUNCTION announce_incidents_volunteeranswer()
"""
SWITCH = """
CREATE TRIGGER announce_configuration AFTER INSERT OR UPDATE OR DELETE ON region_webpush
    FOR EACH ROW EXECUTE FUNCTION announce_kind('_redraw_all')
"""


class Migration(migrations.Migration):
    dependencies = [
        ("events", "0005_staffing"),
        ("incidents", "0025_volunteer_answers"),
        ("region", "0015_web_push"),
    ]

    operations = [
        migrations.RunSQL(ANSWERS, "DROP FUNCTION announce_incidents_volunteeranswer CASCADE"),
        migrations.RunSQL(SWITCH, "DROP TRIGGER announce_configuration ON region_webpush"),
    ]
