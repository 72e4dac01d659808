"""Tries inputs against one database, undoing each, and gathers every different fault."""

import traceback
from collections import Counter
from contextlib import contextmanager, suppress
from textwrap import shorten

from django.db import connection, transaction

from dispatch.incidents.models import Incident
from dispatch.incidents.scripts import voice_script
from dispatch.rules.errors import Refused
from tests.fuzz.effort import EFFORT


class Trials:
    def __init__(self, cad):
        self.cad = cad
        self.answers = Counter()
        self.faults = {}
        self.wrote = False
        with connection.cursor() as cursor:
            # Running a timer left this set, and the transaction stands idle while cases are made.
            cursor.execute("SET LOCAL idle_in_transaction_session_timeout = 0")

    @contextmanager
    def of(self, *what):
        self.wrote = False
        try:
            with transaction.atomic(), connection.execute_wrapper(self._watch):
                yield
                if self.wrote:
                    connection.check_constraints()  # as a commit would
                    self.cad.work()  # What was accepted must not break the worker either.
                    if EFFORT > 1 and self.answers.total() % 3 == 0:  # It is slow.
                        self._carry_on()
                transaction.set_rollback(True)
        except (Exception, BaseExceptionGroup) as error:
            frames = traceback.extract_tb(error.__traceback__)
            ours = [frame for frame in frames if "/dispatch/" in frame.filename]
            frame = (ours or frames)[-1]
            place = f"{type(error).__name__} at {frame.filename}:{frame.lineno}"
            cause = shorten(ascii(getattr(error, "exceptions", error))[:2000], 500)
            tried = " ".join(ascii(each)[:300] for each in what)
            if (key := place if ours else cause) not in self.faults:
                self.faults[key] = f"{place}\n  {cause}\n  {tried}"
                print(self.faults[key])  # at once, in case a long search is interrupted

    def _carry_on(self):
        """Nor may it break the next call, or the reading of what was stored."""
        with suppress(Refused):
            self.cad("CALL HOUSE Marina")
            self.cad(f"DISP {Incident.objects.latest('pk')}")
            self.cad("VOICEQ")
        for incident in Incident.objects.select_related("jurisdiction"):
            assert incident.received_at.astimezone(incident.jurisdiction.policy.tzinfo)
            voice_script(incident, self.cad.actor)

    def _watch(self, execute, sql, *rest):
        self.wrote |= sql.lstrip().startswith(("INSERT", "UPDATE", "DELETE", "WITH"))
        return execute(sql, *rest)

    def assert_no_faults(self):
        assert not self.faults, "\n".join(["", *self.faults.values()])
