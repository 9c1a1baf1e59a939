"""Text in any encoding, as UTF-8."""

import codecs
import re
from collections.abc import Iterable

from orderbound.problems import Choices, InputError, Problem, quoted, refusal, unreadable
from orderbound.sources.options import Options

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Its five unused bytes keep characters of their own, or names in another encoding could merge.
_WINDOWS_1252 = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))
_OTHERS = (
    *("windows-1251", "windows-1250", "windows-1253", "windows-1254", "windows-1255", "windows-1256", "windows-1257"),
    *("cp932", "gb18030", "big5", "cp949", "cp874", "windows-1258", "koi8-r", "cp866", "cp850", "mac-roman"),
)
# Python also has codecs for escapes and for domain names, in which no table is saved.
_NO_ENCODINGS = re.compile(r"escape|punycode|idna|undefined|utf-7")
# No western word has so many accents in a row.
_GARBLED = re.compile(r"[\x80-\xff\u0152-\u2122]{4}")
_HEAD_BYTES, _STEP = 2**16, 2**22


def as_utf8(data: bytes, options: Options) -> tuple[bytes, str]:
    """The text, and the encoding that it had."""
    if encoding := wide_encoding(data):
        try:
            return data.decode(encoding).encode(), encoding
        except UnicodeError:
            raise unreadable("invalid_text", f"the file starts as {encoding} but is damaged; save it again") from None
    asked = options.text("encoding")
    if data.startswith(codecs.BOM_UTF8) or not asked:
        data = data.removeprefix(codecs.BOM_UTF8)
        if _is_utf8(data):
            return data, "utf-8"
    if encoding := asked or options.main.text("encoding") or _encoding_of_names(data, options):
        return _decoded(data, encoding, options), encoding
    return codecs.charmap_decode(data, "strict", _WINDOWS_1252)[0].encode(), "windows-1252"


def wide_encoding(data: bytes) -> str | None:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    unmarked = ("utf-16-le" if odd > even else "utf-16-be") if abs(even - odd) > len(head) / 4 else None
    return next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), unmarked)


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(data), _STEP):
            decoder.decode(data[start : start + _STEP], final=start + _STEP >= len(data))
    except UnicodeError:
        return False
    return True


def _decoded(data: bytes, encoding: str, options: Options) -> bytes:
    parameter = options.parameter("encoding")
    try:
        if not _NO_ENCODINGS.search(codecs.lookup(encoding).name):
            return data.decode(encoding).encode()
    except UnicodeError:
        raise InputError(encoding_problem(options, f"the file is not in {quoted(encoding)}")) from None
    except (LookupError, ValueError):
        pass
    message = f"{parameter} cannot be {quoted(encoding)}; use a name such as windows-1251"
    raise refusal(parameter, "unknown_choice", message, Choices(parameter, ("utf-8", "windows-1252", *_OTHERS)))


def _encoding_of_names(data: bytes, options: Options) -> str | None:
    """Columns that the caller named show the encoding, if they are found under just one that is not the usual."""
    named = [name for setting in options.given if "column" in setting for name in options.given[setting]]
    if not (foreign := [name for name in named if not name.isascii()]):
        return None
    heads = {encoding: data[:_HEAD_BYTES].decode(encoding, "replace") for encoding in ("windows-1252", *_OTHERS)}
    best = max(heads, key=lambda encoding: sum(name in heads[encoding] for name in foreign))
    return None if best == "windows-1252" else best


def looks_garbled(cells: Iterable[str | None]) -> bool:
    """For text that was read as Windows-1252 for want of any better."""
    return any(_GARBLED.search(cell) for cell in cells if cell)


def encoding_problem(options: Options, cause: str) -> Problem:
    parameter = options.parameter("encoding")
    message = f"{cause}; save it as UTF-8, or set {parameter} to one such as windows-1251"
    return Problem(parameter, "unknown_encoding", message, (Choices(parameter, _OTHERS),))
