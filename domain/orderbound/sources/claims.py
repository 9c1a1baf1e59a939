"""Three ways for a column to get its role: as the caller says, by a profile, and by a common name."""

from collections.abc import Callable, Container, Sequence

from orderbound.problems import Choices, InputError, Problem, quoted
from orderbound.sources import names
from orderbound.sources.candidates import likeliest
from orderbound.sources.options import Options
from orderbound.sources.table import Roles, Table

_MAX_RIVALS = 12


def claim_asked(table: Table, roles: Sequence[str], options: Options | None = None) -> Roles:
    """The columns that the caller named, in this file's own parameters or in `options`."""
    claimed, options = {}, options or table.options
    for role in roles:
        if wanted := options.names(f"{role}_column"):
            if (columns := table.named(wanted)) is None:
                asked = f"{options.parameter(role)}_column {quoted(','.join(wanted))}"
                message = f"{asked} is not in the file, which has {{columns}}"
                raise table.refusal(table.question(role, "unknown_column", message))
            claimed[role] = table.claim(role, columns)
    return claimed


def claim_by_profile(
    table: Table, roles: Container[str], fits: Callable[[str, str], bool] = lambda role, column: True
) -> Roles:
    by_key = {names.full_key(header): column for column, header in reversed(table.headers.items())}
    claimed: Roles = {}
    for role, alternatives in table.profile.columns.items() if table.profile else ():
        found = ([by_key[key] for key in keys if key in by_key] for keys in alternatives)
        columns = next((one for one in found if not all(map(table.is_empty, one)) and fits(role, one[0])), [])
        if columns and role in roles and role not in table.reading.columns:
            claimed[role] = table.claim(role, columns)
        table.harmless.update(columns)
    return claimed


def claim_known(
    table: Table,
    aliases: names.Aliases,
    askable: Container[str],
    lenient: Container[str] = (),
    fits: Callable[[str, str], bool] = lambda role, column: True,
) -> Roles:
    """Give each role that is still open its best column by name, if the column `fits` the role.

    A tie is refused, unless the role is `lenient`. An `askable` role has a parameter of its own to settle it.
    """
    keys, claimed = {column: names.key(header) for column, header in table.free.items()}, {}
    for role in [role for role in aliases if role not in table.reading.columns]:
        groups = [[one for one, key in keys.items() if key in group and fits(role, one)] for group in aliases[role]]
        filled = [[column for column in group if not table.is_empty(column)] for group in groups]
        columns = next(filter(None, filled), next(filter(None, groups), []))
        if role not in lenient and any(not table.frame[one].equals(table.frame[columns[0]]) for one in columns[1:]):
            raise _tie(table, role, columns, role in askable)
        if columns:
            claimed[role] = table.claim(role, columns[:1])
            keys.pop(columns[0])
    return claimed


def _tie(table: Table, role: str, columns: list[str], is_askable: bool) -> InputError:
    ranked = likeliest(role, {column: table.headers[column] for column in columns}, table.frame)
    own = Choices(table.options.parameter(f"{role}_column"), table.addresses(ranked))
    others = table.ignoring(*([one for one in ranked if one != kept] for kept in ranked[:_MAX_RIVALS]))
    choices = own if is_askable else others
    settings = f"{own.parameter} or {others.parameter}" if is_askable else others.parameter
    rivals = " and ".join(quoted(table.headers[column]) for column in columns[:_MAX_RIVALS])
    message = f"{rivals} could each be the {role}; settle it with {settings}, or keep only one"
    return InputError(Problem(choices.parameter, "ambiguous_column", message, (choices,)))
