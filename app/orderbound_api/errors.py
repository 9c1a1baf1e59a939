"""Refusals, and the RFC 9457 problem documents that carry them."""

from dataclasses import dataclass
from http import HTTPStatus

from orderbound import InputError, Problem
from orderbound.fields.limits import Limits, OverLimitError
from orderbound.problems import UnreadableFileError

PROBLEM_TYPE = "application/problem+json"
_MAX_PROBLEMS_IN_DETAIL = 3
_STATUSES = {UnreadableFileError: 400, OverLimitError: 413}


class RequestError(InputError):
    """A refusal whose status is not the 422 of a wrong value."""

    def __init__(self, status: int, field: str | None, code: str, message: str) -> None:
        super().__init__(Problem(field, code, message))
        self.status = status


@dataclass(frozen=True)
class ProblemDocument:
    """Why a request has no answer, as in RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[Problem]

    @classmethod
    def of(cls, error: InputError) -> "ProblemDocument":
        status = error.status if isinstance(error, RequestError) else _STATUSES.get(type(error), 422)
        detail = str(InputError(*error.problems[:_MAX_PROBLEMS_IN_DETAIL]))
        return cls("about:blank", HTTPStatus(status).phrase, status, detail, list(error.problems))


def over_memory(limits: Limits) -> InputError:
    return limits.exceeded("max_job_memory_bytes", "the memory that this request needs")


def internal_error() -> RequestError:
    message = "the service failed on this request; its log has the cause under the X-Request-ID of this reply"
    return RequestError(500, None, "internal_error", message)
