from dispatch.incidents.models import Incident


def carry_answers(duplicate: Incident, survivor: Incident) -> None:
    """Who comes to a duplicate comes to the survivor. Of two answers, the later holds."""
    for given in duplicate.volunteer_answers.all():
        theirs = survivor.volunteer_answers.filter(account=given.account_id)
        if not theirs.filter(at__gte=given.at).exists():
            theirs.delete()
            given.incident = survivor
            given.save()
