"""The indexes of review/search. Each expression must stay as the search spells it."""

from django.contrib.postgres.operations import TrigramExtension
from django.db import migrations


def trigrams(*columns: str) -> str:
    text = " || ' ' || ".join(columns)
    # A short pending list keeps short the one write that has to empty it.
    return f"USING gin (upper(' ' || {text} || ' ') gin_trgm_ops) WITH (gin_pending_list_limit=128)"


NOTES = "WHERE kind IN ('note', 'call', 'report')"
LISTED = "WHERE kind IN ('ack_request', 'late_ack', 'cover', 'override', 'emergency')"
UNVERIFIED = "WHERE NOT location_verified AND origin <> 'imported'"

# None holds a column that a status change writes, and most entries are in one at most.
INDEXES = {
    "calls_by_word": ("incident", trigrams("number", "address", "business", "cross_streets")),
    "calls_by_personal_word": ("incident", trigrams("callback", "comments", "patient")),
    "unverified_calls": ("incident", f"(received_at, id) {UNVERIFIED}"),
    "notes_by_word": ("entry", f"{trigrams('text')} {NOTES}"),
    "notes_by_personal_word": ("entry", f"{trigrams('personal')} {NOTES}"),
    "entries_by_person": ("entry", "(actor, incident_id) WHERE actor <> 'system'"),
    "entries_for_lists": ("entry", f"(kind, incident_id) {LISTED}"),
    "entries_by_milestone": ("entry", "(milestone_id) WHERE milestone_id IS NOT NULL"),
    "short_recommendations": ("recommendation", "(incident_id) WHERE shortfall <> '{}'"),
}


class Migration(migrations.Migration):
    dependencies = [("incidents", "0011_location_flag"), ("review", "0001_initial")]

    operations = [
        TrigramExtension(),
        *(
            migrations.RunSQL(
                f"CREATE INDEX {name} ON incidents_{table} {definition}", f"DROP INDEX {name}"
            )
            for name, (table, definition) in INDEXES.items()
        ),
    ]
