from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from dispatch.api.binding import validated
from dispatch.api.views.base import ApiView
from dispatch.region.roles import Right
from dispatch.review.reports.figures import Figure, report
from dispatch.review.reports.forms import PeriodForm
from dispatch.review.reports.measures import PROCESSING, TRAVEL, TURNOUT
from dispatch.training.exercises import is_demo


class IntervalSerializer(serializers.Serializer[Figure]):
    count = serializers.IntegerField()
    excluded = serializers.IntegerField(help_text="A time missing or out of order, or simulated.")
    p90_seconds = serializers.IntegerField(allow_null=True, help_text="By nearest rank.")


class IntervalsSerializer(serializers.Serializer[object]):
    processing = IntervalSerializer(help_text=PROCESSING.meaning)
    turnout = IntervalSerializer(help_text=TURNOUT.meaning)
    travel = IntervalSerializer(help_text=TRAVEL.meaning)


class ResponseTimesSerializer(serializers.Serializer[object]):
    incidents = serializers.IntegerField()
    responses = serializers.IntegerField(help_text="One for each unit sent to an incident.")
    intervals = IntervalsSerializer()


class ResponseTimes(ApiView):
    """The 90th percentiles of call processing, turnout and travel over a period."""

    form_class = PeriodForm
    serializer_class = ResponseTimesSerializer

    def get(self, request: Request) -> Response:
        self.actor.require(Right.SUPERVISE)
        scope = validated(PeriodForm(), request.query_params).scope(demo=is_demo())
        totals = report(scope, [PROCESSING, TURNOUT, TRAVEL]).totals
        answer = {
            "incidents": totals[PROCESSING].population,
            "responses": totals[TURNOUT].population,
            "intervals": {measure.name: figure for measure, figure in totals.items()},
        }
        return Response(self.get_serializer(answer).data)
