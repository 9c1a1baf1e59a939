"""Answer the single items that arrive together as one batch.

Most of one item's cost is NumPy's overhead for each call, which a batch pays once. Nothing waits for company:
a batch is whatever arrived since the last one began. No answer depends on the rest of its batch.
"""

import asyncio
from typing import Any

from fastapi import Response

from orderbound import InputError, Problem
from orderbound.fields.items import Items
from orderbound_api.jobs.single import SingleJob
from orderbound_api.schemas.fields import Record
from orderbound_api.serving.questions import in_thread
from orderbound_api.serving.replies import json_reply

# An answer's fields, its problems, or a fault of the service.
Row = dict[str, Any] | list[Problem] | Exception


class Coalescer:
    def __init__(self, job: SingleJob, on_event_loop: bool = False) -> None:
        """The event loop suits only a job whose batch takes about a millisecond. Any other gets a thread."""
        self._job, self._on_event_loop = job, on_event_loop
        self._waiting: list[tuple[dict[str, Any], asyncio.Future[Row]]] = []
        self._working: asyncio.Task[None] | None = None

    async def reply(self, item: Record) -> Response:
        record = item.given()
        if not self._job.is_quick(record):
            return json_reply(await in_thread(self._job.run, record))
        self._waiting.append((record, future := asyncio.get_running_loop().create_future()))
        if not self._working or self._working.done():
            self._working = asyncio.create_task(self._answer_all())
        row: Row = await future
        if isinstance(row, dict):
            return json_reply(row)
        raise InputError(*row) if isinstance(row, list) else row

    async def _answer_all(self) -> None:
        while self._waiting:
            waiting, self._waiting = self._waiting, []
            records = [record for record, _ in waiting]
            rows = self._rows(records) if self._on_event_loop else await in_thread(self._rows, records)
            for (_, future), row in zip(waiting, rows, strict=True):
                if not future.done():
                    future.set_result(row)

    def _rows(self, records: list[dict[str, Any]]) -> list[Row]:
        try:
            return list(self._job.compute(Items.from_records(records, self._job.known)).rows())
        except Exception as error:
            # A fault that one item brings out must not fail the other callers.
            return [error] if len(records) == 1 else [row for record in records for row in self._rows([record])]
