import json

import pytest
from django.test import Client

from dispatch.incidents.reconcile.due import run_due
from dispatch.region.accounts import create_account
from tests.builders import north


class Api:
    """A program that holds one account's token."""

    def __init__(self, token):
        self.headers = {"Authorization": f"Token {token}"}

    def get(self, route, **query):
        return Client().get(f"/api/v1/{route}", query or None, headers=self.headers)

    def send(self, route, raw, key=None):
        headers = self.headers | ({"Idempotency-Key": key} if key else {})
        client = Client(enforce_csrf_checks=True)
        return client.post(f"/api/v1/{route}", raw, "application/json", headers=headers)

    def post(self, route, key=None, **body):
        return self.send(route, json.dumps(body), key)

    def write(self, method, route, headers=None, **body):
        client, headers = Client(enforce_csrf_checks=True), self.headers | (headers or {})
        url = f"/api/v1/{route}"
        return client.generic(method, url, json.dumps(body), "application/json", headers=headers)

    def rows(self, route, **query):
        response = self.get(route, **query)
        assert response.status_code == 200, response.content
        return response.json()["results"]

    def enter(self, nature="TREE", miles=0, **details):
        """Enter a call, let the worker recommend, and return the incident's number."""
        response = self.post("incidents/", nature=nature, **north(miles), **details)
        assert response.status_code == 201, response.content
        run_due(by="worker")
        return response.json()["number"]

    def dispatch(self, nature="TREE", **details):
        number = self.enter(nature, **details)
        response = self.post(f"incidents/{number}/dispatch/")
        assert response.status_code == 200, response.content
        return number


@pytest.fixture
def api_as(town):
    return lambda role, **scope: Api(create_account(role, role, **scope)[2])


@pytest.fixture
def api(api_as):
    return api_as("dispatcher")
