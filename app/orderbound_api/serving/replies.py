"""Replies, and what a request's headers ask of them."""

from typing import Any

from pydantic_core import to_json
from starlette.responses import Response

from orderbound import InputError
from orderbound_api.errors import PROBLEM_TYPE, ProblemDocument
from orderbound_api.options import MEDIA_TYPES

_RETRY_SECONDS = "5"
_EXTRA_HEADERS = {401: {"www-authenticate": "Bearer"}, 503: {"retry-after": _RETRY_SECONDS}}
_FORMATS = {media.partition(";")[0]: name for name, media in MEDIA_TYPES.items()}


def json_reply(content: Any) -> Response:
    return Response(to_json(content), media_type=MEDIA_TYPES["json"])


def problem_reply(problem: InputError | ProblemDocument) -> Response:
    document = ProblemDocument.of(problem) if isinstance(problem, InputError) else problem
    return Response(to_json(document), document.status, _EXTRA_HEADERS.get(document.status), PROBLEM_TYPE)


def accepted(header: str) -> list[str]:
    """The entries of an Accept or Accept-Encoding header, best first, less those that it rules out."""
    weights = {}
    for entry in header.lower().replace(" ", "").split(","):
        try:
            weights[entry.partition(";")[0]] = float(entry.partition(";q=")[2] or 1)
        except ValueError:
            continue
    return sorted((name for name in weights if weights[name] > 0), key=lambda name: -weights[name])


def accepted_format(accept: str) -> str:
    return next((_FORMATS[media] for media in accepted(accept) if media in _FORMATS), "json")
