"""The fields of the one vocabulary, as flags of a command."""

import argparse
from typing import Any

from orderbound.fields.kinds import Flag
from orderbound.fields.vocabulary import Vocabulary
from orderbound_api.options import query_record


def add_field_flags(parser: argparse.ArgumentParser, known: Vocabulary, title: str | None = None) -> None:
    """`--lead-time-days` and `--lead_time_days` for each field. With no title, the help leaves them out."""
    group = parser.add_argument_group(title)
    for name, kind in known.items():
        spellings = dict.fromkeys((f"--{name.replace('_', '-')}", f"--{name}"))
        text = kind.description.replace("%", "%%") if title else argparse.SUPPRESS
        if isinstance(kind, Flag):
            group.add_argument(*spellings, action="append_const", const="true", help=text)
            opposite = f"--no-{name.replace('_', '-')}"
            group.add_argument(opposite, dest=name, action="append_const", const="false", help=argparse.SUPPRESS)
        else:
            group.add_argument(*spellings, action="append", metavar="X", help=text)


def field_query(arguments: argparse.Namespace, known: Vocabulary) -> dict[str, Any]:
    """The flags that were given, as the query of a route would hold them."""
    return query_record((name, value) for name in known for value in getattr(arguments, name) or ())
