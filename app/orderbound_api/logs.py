"""Logs as one JSON object a line, on standard error."""

import logging
import sys
import time
import traceback
from typing import Any

from pydantic_core import to_json


def log_line(level: str, message: str, **fields: Any) -> str:
    return to_json(
        {"time": round(time.time(), 3), "level": level, "message": message, **fields}, ensure_ascii=True
    ).decode()


class _JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields = {"request_id": record.request_id} if hasattr(record, "request_id") else {}
        if record.exc_info and record.exc_info[0]:
            # An exception's own message may quote the request's body.
            fields |= {"error": record.exc_info[0].__name__, "traceback": traceback.format_tb(record.exc_info[2])}
        return log_line(record.levelname.lower(), record.getMessage(), **fields)


def configure_logs(level: str) -> None:
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_JsonFormatter())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    # It quotes the bytes that it cannot parse.
    logging.getLogger("python_multipart").setLevel(logging.CRITICAL)
