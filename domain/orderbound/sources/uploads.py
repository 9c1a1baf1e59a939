"""A request body as files: gzip unpacked, and multipart split."""

import contextlib
import gzip
import io
import zlib
from collections.abc import Iterator
from typing import cast

from python_multipart import FormParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import Field, File, parse_options_header

from orderbound.fields.limits import Limits
from orderbound.problems import quoted, refusal, unreadable

GZIP_MARK = b"\x1f\x8b"
_MAX_PARTS = 100
_BLOCK = 2**20


def unpack(data: bytes, limits: Limits) -> bytes:
    # A gzipped file may come in a request that is gzipped too.
    for _ in range(2):
        if data.startswith(GZIP_MARK):
            data = _gunzip(data, limits)
    return data


def _gunzip(data: bytes, limits: Limits) -> bytes:
    # Measured first, so that a bomb is refused without ever being held.
    with damaged_gzip_refused(), gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        while stream.read(_BLOCK):
            limits.enforce("max_unpacked_bytes", stream.tell(), "the unpacked size")
        size = stream.tell()
        stream.rewind()
        return stream.read(size)


@contextlib.contextmanager
def damaged_gzip_refused() -> Iterator[None]:
    try:
        yield
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise unreadable("invalid_gzip", "the gzip data is damaged or cut short; compress it again") from None


def split_multipart(body: bytes, content_type: str) -> dict[str, bytes]:
    parts: dict[str, bytes] = {}

    def keep(name: bytes | None, content: bytes, *, is_chosen_file: bool) -> None:
        # A form sends an empty part, with no file name, for a file that was not chosen.
        if not (content or is_chosen_file):
            return
        key = (name or b"").decode(errors="replace")
        if key in parts or len(parts) >= _MAX_PARTS:
            raise refusal(key, "conflict", f"the part {quoted(key)} is one too many; send each part once")
        parts[key] = content

    def on_field(part: Field) -> None:
        keep(part.field_name, part.value or b"", is_chosen_file=False)

    def on_file(part: File) -> None:
        keep(part.field_name, cast(io.BytesIO, part.file_object).getvalue(), is_chosen_file=bool(part.file_name))

    boundary = parse_options_header(content_type)[1].get(b"boundary", b"")
    damaged = unreadable("invalid_multipart", "the multipart body is damaged or cut short; send it again")
    if not boundary or b"--" + boundary + b"--" not in body[-1024:]:
        raise damaged
    try:
        in_memory = {"MAX_MEMORY_FILE_SIZE": len(body)}
        parser = FormParser("multipart/form-data", on_field, on_file, boundary=boundary, config=in_memory)
        # In one piece, the parser would hold a further copy of each part.
        for start in range(0, len(body), _BLOCK):
            parser.write(body[start : start + _BLOCK])
        parser.finalize()
    except FormParserError:
        raise damaged from None
    return parts
