from collections.abc import Callable
from dataclasses import dataclass

from dispatch.commands.line import Line
from dispatch.region.actors import Actor

# A handler reads its whole line before it calls an action, so a bad line changes nothing.
Handler = Callable[[Actor, Line], str]


@dataclass(frozen=True)
class Command:
    word: str
    arguments: str
    summary: str
    handler: Handler

    @property
    def usage(self) -> str:
        return f"{self.word} {self.arguments}".strip()


COMMANDS: dict[str, Command] = {}


def command(word: str, arguments: str, summary: str) -> Callable[[Handler], Handler]:
    def register(handler: Handler) -> Handler:
        COMMANDS[word] = Command(word, arguments, summary, handler)
        return handler

    return register
