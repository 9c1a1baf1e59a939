"""Weekdays as people type them, such as "Mon, Thu", "Mo/Do" or "lun-ven"."""

import re
from collections.abc import Iterable

from orderbound.fields.date_kinds import WEEKDAYS
from orderbound.sources.names import plain

# For each language, every day's spellings. Any start of one is an abbreviation.
_LANGUAGES = [
    [day.split("|") for day in week.split()]
    for week in (
        "mondays tuesdays wednesdays|weds thursdays fridays saturdays sundays",
        "montags dienstags mittwochs donnerstags freitags samstags|sonnabends sonntags",
        "lundis mardis mercredis jeudis vendredis samedis dimanches",
        "lunes martes miercoles|x jueves viernes sabados domingos",
        "lunedi martedi mercoledi giovedi venerdi sabato domenica",
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
    )
]
_PHRASES = {
    "monday-sunday": r"daily|(every|any|each) ?day|t[aä]glich",
    "monday-friday": r"(week|work(ing)?|business) ?days",
    "saturday-sunday": r"week-?ends?|wochenende",
}
_RANGE = re.compile(r"\s*[-–—]\s*|\s+(?:to|thru|through|bis|au|à|a|al|t/m)\s+")
_BETWEEN = re.compile(r"""[\s,;/|&+.'"\[\]]+""")
_FILLERS = ("", "and", "every", "on", "und", "et", "y", "e", "en")


def weekdays_of(texts: Iterable[str]) -> dict[str, set[str | None]]:
    """What each text can mean, as monday,thursday, with None for a meaning that is itself unclear.

    "Do" is a Thursday in German and a Sunday in Spanish, so the other texts show which language they are all in.
    """
    meanings = {text: _meanings(text) for text in texts}
    shared = set(range(len(_LANGUAGES))).intersection(*(found for found in meanings.values() if found))
    return {text: {found[language] for language in shared or found if found} for text, found in meanings.items()}


def _meanings(text: str) -> dict[int, str | None]:
    """By each language that has all of its words."""
    text = text[:200].casefold()
    for span, phrase in _PHRASES.items():
        if re.fullmatch(phrase, text):
            return dict.fromkeys(range(len(_LANGUAGES)), span)
    words = _BETWEEN.split(_RANGE.sub("-", text.replace(".", " ")))
    ranges = [[plain(end) for end in word.split("-")] for word in words if word not in _FILLERS]
    if not ranges or any(len(ends) > 2 or not all(ends) for ends in ranges):
        return {}
    meanings: dict[int, str | None] = {}
    for language, week in enumerate(_LANGUAGES):
        days = {end: _days_starting(end, week) for ends in ranges for end in ends}
        if all(days.values()):
            is_clear = all(len(found) == 1 for found in days.values())
            meanings[language] = (
                ",".join("-".join(days[end][0] for end in ends) for ends in ranges) if is_clear else None
            )
    return meanings


def _days_starting(start: str, week: list[list[str]]) -> list[str]:
    return [day for day, names in zip(WEEKDAYS, week, strict=True) if any(name.startswith(start) for name in names)]
