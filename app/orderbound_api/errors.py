"""Refusals, and the RFC 9457 problem documents that carry them."""

from dataclasses import dataclass
from http import HTTPStatus

from orderbound import InputError, Problem
from orderbound_api.settings import PREFIX, Limits

PROBLEM_TYPE = "application/problem+json"
_MAX_PROBLEMS_IN_DETAIL = 3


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
        status = error.status if isinstance(error, RequestError) else 422
        detail = str(InputError(*error.problems[:_MAX_PROBLEMS_IN_DETAIL]))
        return cls("about:blank", HTTPStatus(status).phrase, status, detail, list(error.problems))


def unreadable(code: str, message: str) -> RequestError:
    return RequestError(400, "body", code, message)


def limit_message(limits: Limits, setting: str, subject: str) -> str:
    limit = getattr(limits, setting)
    return f"{subject} is over the limit of {limit:.12g}; send less at a time, or raise {PREFIX}{setting.upper()}"


def over_limit(limits: Limits, setting: str, subject: str, field: str = "body") -> RequestError:
    return RequestError(413, field, setting, limit_message(limits, setting, subject))


def enforce(limits: Limits, setting: str, amount: float, subject: str, field: str = "body") -> None:
    if amount > getattr(limits, setting):
        raise over_limit(limits, setting, subject, field)


def over_memory(limits: Limits) -> RequestError:
    return over_limit(limits, "max_job_memory_bytes", "the memory that this request needs")


def internal_error() -> RequestError:
    message = "the service failed on this request; its log has the cause under the X-Request-ID of this reply"
    return RequestError(500, None, "internal_error", message)
