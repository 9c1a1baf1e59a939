"""Calls to Odoo as the API key's user, in that user's default company."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, tzinfo
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from orderbound_api.erp.connection import Connection, ErpError, RefusedError, Row

_WRITES = ("create", "write", "button_cancel", "unlink")
# Rights, a missing record, a lock held by someone else, and a broken constraint.
_REFUSALS = {403, 404, 409, 422}
# What versions after 19.0 call these fields.
_LATER_NAMES = {"product_uom": "uom_id", "product_uom_id": "uom_id", "location_final_id": "forecasted_location_id"}


class Client:
    def __init__(self, connection: Connection, database: str | None, key: str) -> None:
        self.connection = connection
        if not (key.isascii() and key.isalnum()):
            raise ErpError("ODOO_API_KEY must hold only the letters and digits of an API key, and not a password")
        connection.secrets.append(key)
        connection.name = f"Odoo {_version(connection)}".strip()
        connection.client.headers["Authorization"] = f"bearer {key}"
        if database:
            connection.client.headers["X-Odoo-Database"] = database
        self.context: Row = {}
        self._fields: dict[str, Row] = {}
        preferences = self.call("res.users", "context_get")
        (user,) = self.call("res.users", "read", ids=[preferences["uid"]], fields=["company_id"], load=None)
        self.company: int = user["company_id"]
        self.context = {"lang": preferences["lang"], "allowed_company_ids": [self.company]}
        self.context["display_default_code"] = False
        self.zone = _zone(preferences["tz"])
        self.today = datetime.now(self.zone).date()

    def call(self, model: str, method: str, **arguments: Any) -> Any:
        body, odoo = {"context": self.context} | arguments, self.connection.name
        reply = self.connection.post(f"/json/2/{model}/{method}", body, is_write=method in _WRITES)
        if reply.status_code == 401:
            raise ErpError(f"{odoo} refused the API key; check ODOO_API_KEY, its expiry date and the database")
        answer = self.connection.json(reply)
        if reply.is_success:
            return answer
        if not isinstance(answer, dict) or "message" not in answer:
            raise self.connection.unexpected(reply)
        error = RefusedError if reply.status_code in _REFUSALS else ErpError
        raise error(f"{odoo} refused {method} on {model}: {self.connection.printable(answer['message'])}")

    def fields(self, model: str) -> Row:
        """The fields that this version of Odoo has, with its installed apps, and that the user may read."""
        if model not in self._fields:
            self._fields[model] = self.call(model, "fields_get", attributes=["digits"])
        return self._fields[model]

    def field_name(self, model: str, field: str) -> str:
        """What this version calls a field of Odoo 19.0."""
        for name in (field, _LATER_NAMES.get(field, field)):
            if name in self.fields(model):
                return name
        remedy = "check that Inventory and Purchase are installed, and the user's rights; sync is tested with Odoo 19.0"
        raise ErpError(f"{self.connection.name} shows no field {field} on {model}; {remedy}")

    def rows(self, model: str, fields: str, *domain: Any, archived: bool = False) -> Iterator[Row]:
        """The records that match. A link to another record comes as its id, and anything empty as False."""
        names = {field: self.field_name(model, field) for field in ("id", *fields.split())}
        question: Row = {"fields": list(names.values()), "order": "id", "load": None}
        question["context"] = self.context | {"active_test": not archived}
        rows = self.connection.pages(
            model,
            lambda after, limit: self.call(
                model, "search_read", domain=[("id", ">", after), *domain], limit=limit, **question
            ),
        )
        return ({field: row[name] for field, name in names.items()} for row in rows)

    def by_id(self, model: str, fields: str, *domain: Any, archived: bool = False) -> dict[int, Row]:
        return {row["id"]: row for row in self.rows(model, fields, *domain, archived=archived)}

    def day(self, moment: str) -> date:
        """Odoo gives times in UTC, and a sale belongs to the day on the user's own calendar."""
        return datetime.fromisoformat(moment).replace(tzinfo=UTC).astimezone(self.zone).date()

    def noon(self, day: date) -> str:
        return f"{datetime.combine(day, time(12), self.zone).astimezone(UTC):%Y-%m-%d %H:%M:%S}"


def _version(connection: Connection) -> str:
    """Empty if the server does not say. Versions that have no JSON-2 API answer this too."""
    reply = connection.post("/web/webclient/version_info", {})
    try:
        return connection.printable(reply.json()["result"]["server_version"])
    except (ValueError, LookupError, TypeError):
        return ""


def _zone(name: str | None) -> tzinfo:
    try:
        return ZoneInfo(name) if name else UTC
    except ZoneInfoNotFoundError:
        raise ErpError(f"the time zone {name} of Odoo's user is not known here; run pip install tzdata") from None
