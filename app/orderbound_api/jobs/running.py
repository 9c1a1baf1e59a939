"""Run one request's job, from its body on disk to its reply on disk."""

import contextlib
import json
import tempfile
from collections.abc import Iterator
from typing import Any, BinaryIO

from isal import igzip
from pydantic_core import to_json, to_jsonable_python

from orderbound.sources.file_kinds import kind_of_file
from orderbound.sources.json_body import parse_record
from orderbound.sources.uploads import split_multipart, unpack
from orderbound_api.jobs.bulk import BULK_JOBS, Work, decide, write_results
from orderbound_api.jobs.messages import FILE_KIND, Done, Job
from orderbound_api.jobs.scratch import scratch_folder
from orderbound_api.jobs.single import SINGLE_JOBS
from orderbound_api.options import EVERY_PARAMETER, MEDIA_TYPES, asked_format, query_record

# Proxies refuse replies whose headers pass 4 KiB.
_MAX_ACCOUNT_BYTES = 3000


def run_job(job: Job) -> Done:
    if job.name == FILE_KIND:
        return _as_json(job, kind_of_file(unpack(job.body_path.read_bytes(), job.limits), job.limits))
    if job.name in SINGLE_JOBS:
        record = parse_record(unpack(job.body_path.read_bytes(), job.limits), job.limits)
        single = SINGLE_JOBS[job.name]
        return _as_json(job, single.run(single.with_defaults(record, query_record(job.query)), job.limits))

    work = _work(job)
    results, format = decide(*BULK_JOBS[job.name], work), work.format
    headers = {"content-type": MEDIA_TYPES[format], "vary": "Accept"}
    if compressed := job.gzip and format != "xlsx":
        headers |= {"content-encoding": "gzip", "vary": "Accept, Accept-Encoding"}
    with _reply_file(job, format, compressed) as out:
        write_results(results, format, out)
    if format != "json":
        headers["content-disposition"] = f'attachment; filename="orderbound.{format}"'
        headers["orderbound-account"] = _account_header(results.extras())
    return Done(headers, results.size)


def _as_json(job: Job, answer: object) -> Done:
    job.reply_path.write_bytes(to_json(answer))
    return Done({"content-type": MEDIA_TYPES["json"]})


def _work(job: Job) -> Work:
    files, pairs = {"body": unpack(job.body_path.read_bytes(), job.limits)}, list(job.query)
    if job.content_type.lower().startswith("multipart/"):
        # The body goes once it is split, so that it is not held twice.
        parts = split_multipart(files.pop("body"), job.content_type)
        pairs += [(name, parts.pop(name).decode(errors="replace")) for name in list(parts) if name in EVERY_PARAMETER]
        files = {name: unpack(part, job.limits) for name, part in parts.items()}
    query = query_record(pairs)
    return Work(files, query, job.limits, asked_format(query) or job.format)


@contextlib.contextmanager
def _reply_file(job: Job, format: str, compressed: bool) -> Iterator[BinaryIO]:
    with contextlib.ExitStack() as stack:
        out: BinaryIO = stack.enter_context(job.reply_path.open("wb"))
        if format == "xlsx":
            # A workbook's sheets pass through temporary files, which must not outlast a job that is killed.
            stack.callback(setattr, tempfile, "tempdir", tempfile.tempdir)
            tempfile.tempdir = str(stack.enter_context(scratch_folder(job.scratch_path)))
        if compressed:
            # zlib would take longer over a large reply than computing it did.
            out = stack.enter_context(igzip.open(out, "wb", 1))  # type: ignore[no-untyped-call]
        yield out


def _account_header(extras: dict[str, Any]) -> str:
    """What a JSON reply says beside its results, as ASCII, less its longest entries if it would not fit."""
    account = to_jsonable_python(extras)
    while len(text := json.dumps(account, separators=(",", ":")).replace("\x7f", "\\u007f")) > _MAX_ACCOUNT_BYTES:
        del account[max(account, key=lambda name: len(json.dumps(account[name])))]
    return text
