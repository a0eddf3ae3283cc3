"""A plain HTTP caller, which shows the tests exactly what is on the wire."""

import json
from contextlib import closing
from dataclasses import dataclass
from http.client import HTTPConnection, HTTPMessage
from urllib.parse import urlsplit

KEY = "first-key-0123456789abcdef"
OTHER_KEY = "other-key-0123456789abcdef"


@dataclass
class Answer:
    status: int
    headers: HTTPMessage
    body: bytes

    @property
    def json(self):
        return json.loads(self.body)

    def problem(self, status, code):
        """Check that this is a problem document of this kind, and return it."""
        assert (self.status, self.headers["Content-Type"]) == (status, "application/problem+json"), self.body
        assert (self.json["status"], self.json["code"]) == (status, code)
        assert self.json["type"] and self.json["title"] and self.json["detail"]
        return self.json


@dataclass
class Caller:
    url: str
    key: str | None = None

    def connect(self):
        return HTTPConnection(urlsplit(self.url).netloc, timeout=120)

    def __call__(self, method, path, body=None, **headers):
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        if self.key:
            headers["Authorization"] = f"Bearer {self.key}"
        with closing(self.connect()) as connection:
            connection.request(method, path, json.dumps(body) if isinstance(body, dict) else body, headers)
            return answer_of(connection)

    def get(self, path, **headers):
        return self("GET", path, **headers)

    def post(self, path, body=None, **headers):
        return self("POST", path, body, **headers)

    def run(self, request):
        answer = self.post("/v1/jobs?wait=100", request)
        assert answer.status == 200, answer.body
        return answer.json


def answer_of(connection):
    response = connection.getresponse()
    return Answer(response.status, response.headers, response.read())
