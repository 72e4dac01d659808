from dispatch.api.binding import validated
from dispatch.api.questions import LineForm
from dispatch.api.serializers import TextSerializer
from dispatch.api.views.base import PostView
from dispatch.commands.run import run_line


class Commands(PostView):
    """Run one CAD command."""

    form_class = LineForm
    serializer_class = TextSerializer

    def perform(self) -> dict[str, str]:
        line = validated(LineForm(), self.body).cleaned_data["line"]
        return {"text": run_line(self.actor, line)}
