"""What a result that holds totals beside its items offers in a notebook."""

import dataclasses
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from orderbound.answers.batch import Answers
from orderbound.answers.display import Preview, as_html, as_text, cell, preview_of_records
from orderbound.problems import Notice

if TYPE_CHECKING:
    import pandas
    import polars


class AnswerList(list[Any]):
    """Answers for a result whose `results` are a plain list."""

    answers: Answers[Any]

    @classmethod
    def of(cls, answers: Answers[Any]) -> "AnswerList":
        records = cls(answers)
        records.answers = answers
        return records

    def to_polars(self) -> "polars.DataFrame":
        return self.answers.to_polars()

    def to_pandas(self) -> "pandas.DataFrame":
        return self.answers.to_pandas()


class Result:
    """The base of a dataclass with a field `results`. Indexing, iterating and the frames are those of its results."""

    def __init_subclass__(cls) -> None:
        # Otherwise @dataclass would write its own, which prints every item.
        cls.__repr__ = Result.__repr__  # type: ignore[method-assign]

    @property
    def _answers(self) -> Answers[Any]:
        results: Answers[Any] | AnswerList = vars(self)["results"]
        return results.answers if isinstance(results, AnswerList) else results

    def __len__(self) -> int:
        return len(self._answers)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._answers)

    def __contains__(self, key: object) -> bool:
        return key in self._answers

    def __getitem__(self, key: Any) -> Any:
        return self._answers[key]

    def to_polars(self, table: str = "results") -> "polars.DataFrame":
        """The items' results, or another of the fields that list records."""
        from orderbound.answers.dataframes import records_to_polars

        if table == "results":
            return self._answers.to_polars()
        if table not in (tables := self._tables()):
            raise KeyError(f"there is no table {table!r}; use one of {', '.join(['results', *tables])}")
        return records_to_polars(tables[table])

    def to_pandas(self, table: str = "results") -> "pandas.DataFrame":
        """As `to_polars`."""
        from orderbound.answers.dataframes import to_pandas

        return self._answers.to_pandas() if table == "results" else to_pandas(self.to_polars(table))

    def _tables(self) -> dict[str, list[Any]]:
        return {
            name: value
            for name, value in vars(self).items()
            if name not in ("results", "warnings")
            and isinstance(value, list)
            and all(map(dataclasses.is_dataclass, value))
        }

    def _preview(self) -> Preview:
        tables = self._tables()
        totals = {name: value for name, value in vars(self).items() if name not in ("results", "warnings", *tables)}
        warnings: Iterable[Notice] = vars(self).get("warnings", ())
        notes = [f"{name}: {text}" for name, value in totals.items() if (text := _total(value))]
        notes += [f"warning {one.code}: {one.message}" for one in warnings if one not in self._answers.warnings]
        parts = [preview_of_records(name, records) for name, records in tables.items()]
        return Preview(type(self).__name__, notes=notes, parts=[*parts, self._answers._preview()])

    def __repr__(self) -> str:
        return as_text(self._preview())

    def _repr_html_(self) -> str:
        return as_html(self._preview())


def _total(value: Any) -> str:
    if dataclasses.is_dataclass(value):
        return ", ".join(f"{name} {text}" for name, inner in vars(value).items() if (text := cell(inner)))
    return cell(value)
