from django.db import transaction
from django.urls import path
from django.utils import timezone
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from benchmarks.floor import ROUTE
from benchmarks.floor.models import Line
from config import urls


class Floor(APIView):
    authentication_classes = ()
    permission_classes = ()

    def post(self, request: Request) -> Response:
        with transaction.atomic():
            for _ in range(3):
                Line.objects.create(at=timezone.now(), text="E1 on scene.")
        return Response({"text": "Stored."})


urlpatterns = [path(f"api/v1/{ROUTE}", Floor.as_view()), *urls.urlpatterns]
