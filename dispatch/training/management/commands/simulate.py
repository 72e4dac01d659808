import signal
import time
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from dispatch.incidents.reconcile import due, heartbeat
from dispatch.region.actors import Actor
from dispatch.training import exercises, playing
from dispatch.training.models import Exercise

PAUSE_SECONDS = 1


class Command(BaseCommand):
    help = "Feed a demo database with simulated calls, and play their crews. Ctrl-C stops it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add(
            "--rate",
            type=float,
            default=exercises.CALLS_PER_HOUR,
            help="calls an hour (%(default)s)",
        )
        add("--duration", type=float, default=exercises.MINUTES, help="minutes (%(default)s)")
        add("--seed", type=int, help="the same seed brings the same calls")
        add("--dispatch", action="store_true", help="play the dispatcher too, to practise as TRO")
        add("--force", action="store_true", help="run on a database that is not a demo")
        add("--stop", action="store_true", help="stop the training that is running, and exit")

    def handle(self, *args: Any, **options: Any) -> None:
        actor = Actor.command_line()
        if options["stop"]:
            self.say(exercises.stop(actor))
            return
        exercise = exercises.start(
            actor,
            calls_per_hour=options["rate"],
            minutes=options["duration"],
            seed=options["seed"],
            plays_dispatcher=options["dispatch"],
            force=options["force"],
        )
        # A signal only sets a flag, so that it cannot cut a transaction or the clean-up short.
        self.interrupted = False
        before = {
            each: signal.signal(each, self.interrupt) for each in (signal.SIGINT, signal.SIGTERM)
        }
        try:
            self.say(f"Training with seed {exercise.seed}. Ctrl-C stops it.")
            self.play(exercise)
        finally:
            exercises.stop(actor, only=exercise)
            for each, handler in before.items():
                signal.signal(each, handler)
        self.say(f"Training stopped. Simulated calls: {exercise.calls.count()}, all closed.")

    def interrupt(self, *_: object) -> None:
        self.interrupted = True

    def play(self, exercise: Exercise) -> None:
        told = 0
        while not self.interrupted and Exercise.current() == exercise:
            playing.take_turn()
            if not heartbeat.workers_alive():
                due.run_due(by="simulator")
            for call in exercise.calls.filter(ordinal__gt=told).order_by("ordinal"):
                incident, told = call.incident, call.ordinal
                self.say(f"{incident} {incident.nature.description}, {incident.location}")
            time.sleep(PAUSE_SECONDS)

    def say(self, text: str) -> None:
        self.stdout.write(text)
        self.stdout.flush()
