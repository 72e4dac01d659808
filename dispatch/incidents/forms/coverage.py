from django import forms

from dispatch.audit.lookup import by_code
from dispatch.incidents.actions.units import move_ups
from dispatch.incidents.forms.base import CenterForm
from dispatch.incidents.forms.units import code_2_or_3
from dispatch.plans.models import ResponseCode
from dispatch.region.actors import Actor
from dispatch.region.models import Station, Unit


class MoveUpsForm(CenterForm):
    """Move several units up to empty stations, all or none. The Coverage page suggests which."""

    slug, title = "move-ups", "Order move-ups"
    moves = forms.CharField(
        max_length=1000, help_text="Each unit, its present station and its new one: E1 1 9, E3 3 8."
    )
    code = code_2_or_3(initial=ResponseCode.CODE_2.value, required=False)

    def clean_moves(self) -> list[list[str]]:
        moves = [move.upper().split() for move in self.cleaned_data["moves"].split(",")]
        if any(len(move) != 3 for move in moves):
            raise forms.ValidationError("Give a unit and two stations for each, as in E1 1 9.")
        if len({move[0] for move in moves}) < len(moves):
            raise forms.ValidationError("A unit is named twice.")
        return moves

    def perform(self, actor: Actor) -> str:
        moves = [
            (by_code(Unit, unit), by_code(Station, source), by_code(Station, target))
            for unit, source, target in self.cleaned_data["moves"]
        ]
        code = self.cleaned_data["code"] or ResponseCode.CODE_2
        return move_ups.order_move_ups(actor, moves, code)
