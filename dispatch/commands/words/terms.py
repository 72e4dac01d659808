from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.plans.reference import look_up
from dispatch.region.actors import Actor


@command("REF", "[WORD]", "Look up channels, radio codes, designations and clear-text terms.")
def reference(actor: Actor, line: Line) -> str:
    words = line.text()
    return "\n".join(map(str, look_up(words))) or f'The reference has nothing on "{words[:40]}".'
