"""What the server and a worker process say to each other. Bodies travel as files, so neither holds a copy."""

import pickle
import struct
from dataclasses import dataclass, field
from pathlib import Path

from orderbound.decision import Decision, Source
from orderbound.fields.limits import Limits
from orderbound_api.errors import ProblemDocument

LENGTH = struct.Struct("!Q")
FILE_KIND = "file kind"


@dataclass(frozen=True)
class Job:
    name: str
    request_id: str
    query: list[tuple[str, str]]
    content_type: str
    format: str
    """The format that the Accept header prefers."""
    gzip: bool
    body_path: Path
    reply_path: Path
    scratch_path: Path
    """Where the job may make a folder. Whichever of the server and the worker outlives the other removes it."""
    limits: Limits


@dataclass(frozen=True)
class Done:
    headers: dict[str, str] = field(default_factory=dict)
    items: int = 1


Outcome = Done | ProblemDocument


def framed(message: Job | Outcome) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data


def job_name(decision: Decision, source: Source | None) -> str:
    """How the server names this work to a worker process."""
    return f"{decision.name} from {source or 'any source'}"
