"""Calls to Tryton in a session of the user's, in that user's current company."""

import base64
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from typing import Any
from urllib.parse import quote

import httpx

from orderbound_api.erp.connection import Connection, ErpError, RefusedError, Row

_WRITES = ("create", "write", "delete")
_REFUSALS = ("UserError", "UserWarning", "ConcurrencyException")
_STATUSES = {
    401: "Tryton refused the login; check the user, TRYTON_PASSWORD and the database",
    413: "Tryton limits the records in one request; give a smaller --page-size",
}


class Client:
    def __init__(self, connection: Connection, database: str, user: str, password: str) -> None:
        self.connection, self.path = connection, f"/{quote(database, safe='')}/rpc/"
        connection.secrets.append(password)
        number, session, *_ = self.rpc("common.db.login", user, {"password": password})
        token = base64.b64encode(f"{user}:{number}:{session}".encode()).decode()
        connection.secrets += [session, token]
        connection.client.headers["Authorization"] = f"Session {token}"
        self.context: Row = self.rpc("model.res.user.get_preferences", True, {})
        if not self.context.get("company"):
            raise ErpError("Tryton's user has no current company; choose one in that user's preferences")
        self.company: int = self.context["company"]
        self.today = as_date(self.call("ir.date", "today"))

    def rpc(self, method: str, *parameters: Any, is_write: bool = False) -> Any:
        reply = self.connection.post(self.path, _request(method, *parameters), is_write=is_write)
        if reply.status_code in _STATUSES:
            raise ErpError(_STATUSES[reply.status_code])
        answer = self.connection.json(reply)
        if not isinstance(answer, dict) or not answer.keys() & {"result", "error"}:
            raise self.connection.unexpected(reply)
        if "result" in answer:
            return answer["result"]
        kind, details, *_ = answer["error"]
        if kind in _REFUSALS:
            # A warning starts with its own name.
            message = details[1] if kind == "UserWarning" else details[0]
            raise RefusedError(f"Tryton refused {method}: {self.connection.printable(message)}")
        raise ErpError(f"Tryton failed in {method}: {self.connection.printable(kind)}; is stock_supply activated?")

    def call(self, model: str, method: str, *arguments: Any, **context: Any) -> Any:
        return self.rpc(f"model.{model}.{method}", *arguments, self.context | context, is_write=method in _WRITES)

    def log_out(self) -> None:
        """Tried once, since a session that cannot be closed expires by itself."""
        with suppress(httpx.HTTPError):
            self.connection.client.post(self.path, json=_request("common.db.logout"))

    def rows(self, model: str, fields: str, *domain: Any, **context: Any) -> Iterator[Row]:
        """The records that match. A field "party.name" comes as {"party.": {"name": …}}."""
        return self.connection.pages(
            model,
            lambda after, limit: self.call(
                model,
                "search_read",
                [("id", ">", after), *domain],
                0,
                limit,
                [("id", "ASC")],
                fields.split(),
                **context,
            ),
        )

    def by_id(self, model: str, fields: str, *domain: Any, **context: Any) -> dict[int, Row]:
        return {row["id"]: row for row in self.rows(model, fields, *domain, **context)}


def _request(method: str, *parameters: Any) -> Row:
    return {"id": 1, "method": method, "params": parameters}


def from_date(day: date) -> Row:
    return {"__class__": "date", "year": day.year, "month": day.month, "day": day.day}


def as_date(value: Row) -> date:
    return date(value["year"], value["month"], value["day"])


def as_days(value: Row) -> float:
    return float(value["seconds"]) / 86_400


def as_amount(value: Row | None) -> float:
    return float(value["decimal"]) if value else 0.0
