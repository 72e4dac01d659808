from dispatch.commands.line import Line
from dispatch.commands.registry import command
from dispatch.incidents.actions.center.alerts import confirm_alert
from dispatch.incidents.actions.scene import radio, staging
from dispatch.incidents.record.access import visible_alerts
from dispatch.region.actors import Actor
from dispatch.rules.errors import NotUnderstood
from dispatch.rules.urgency import most_urgent_first


@command("CHAN", "INC CHANNEL", "Change the channel. Log each unit's TCA, then ITC.")
def change_channel(actor: Actor, line: Line) -> str:
    return radio.change_channel(actor, line.incident(), line.last(line.word("channel")))


@command("CLRCH", "INC", "Clear the channel of other incidents.")
def clear_channel(actor: Actor, line: Line) -> str:
    return radio.clear_channel(actor, line.last(line.incident()))


@command("STAGE", "INC CHANNEL PLACE", "Set up Level II staging.")
def stage(actor: Actor, line: Line) -> str:
    return staging.stage_level_2(actor, line.incident(), line.word("channel"), line.text("place"))


@command("ETN", "INC OFF|ON", "Stop or resume elapsed-time notices.")
def notices(actor: Actor, line: Line) -> str:
    return radio.switch_notices(actor, line.incident(), line.last(line.one_of("OFF", "ON")) == "ON")


@command("ALLCALL", "INC [TEXT]", "Order an ALL CALL (supervisors).")
def all_call(actor: Actor, line: Line) -> str:
    return radio.all_call(actor, line.incident(), line.text())


@command("ALERTS", "", "List the open alerts, most urgent first, with their numbers.")
def list_alerts(actor: Actor, line: Line) -> str:
    line.end()
    alerts = visible_alerts(actor).filter(confirmed_at=None).select_related("incident")
    ranked = most_urgent_first(alerts)
    lines = [f"{alert.pk} {alert.incident or 'Center'}: {alert.text}" for alert in ranked]
    return "\n".join(lines) or "No alert is open."


@command("CONFIRM", "ALERT", "Confirm an alert or acknowledge an emergency, by its number.")
def confirm(actor: Actor, line: Line) -> str:
    number = line.last(line.number("alert's number"))
    if (alert := visible_alerts(actor).filter(pk=number).first()) is None:
        raise NotUnderstood(f"There is no alert {number}. ALERTS lists them.")
    return confirm_alert(actor, alert)
