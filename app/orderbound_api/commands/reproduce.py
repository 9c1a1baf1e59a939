"""`orderbound reproduce`: the paper's tables and figures."""

import csv
import dataclasses
import importlib.util
import itertools
import math
from pathlib import Path

from orderbound.analysis.experiments.figures import Figure, figures
from orderbound.analysis.experiments.tables import Cell, cells

_PANELS_A_ROW = 5
_LINE_STYLES = ("-", "--", "-.", ":")


def reproduce(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    every_cell = sorted(cells(), key=lambda cell: cell.table)
    for number, table in itertools.groupby(every_cell, key=lambda cell: cell.table):
        _write_table(folder / f"table_{number}.csv", list(table))
    groups = {"Tables 8-10, one family": None, "Tables 8-10, equal mixture": "mixture", "Table 11": "envelope"}
    for title, demand in groups.items():
        group = [cell for cell in every_cell if (cell.demand if cell.demand in groups.values() else None) == demand]
        furthest = max(abs(cell.recomputed_gap_percent - cell.printed_gap_percent) for cell in group)
        agreeing = sum(cell.agrees for cell in group)
        print(
            f"{title}: {agreeing} of {len(group)} cells agree to the printed digit; at most {furthest:.2f} points off"
        )
    if importlib.util.find_spec("matplotlib") is None:
        print("The figures are not drawn: they need matplotlib, which the plot extra installs.")
        return
    for figure in figures():
        _draw(figure, folder / f"figure_{figure.number}.png")
    print(f"Tables 8-11 and Figures 1-9 are in {folder}")


def _write_table(path: Path, table: list[Cell]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow([*(field.name for field in dataclasses.fields(Cell)), "agrees"])
        for cell in table:
            *described, recomputed = dataclasses.astuple(cell)
            writer.writerow([*described, f"{abs(recomputed):.4f}", "yes" if cell.agrees else "no"])


def _draw(figure: Figure, path: Path) -> None:
    from matplotlib.figure import Figure as Canvas

    columns, rows = min(len(figure.panels), _PANELS_A_ROW), math.ceil(len(figure.panels) / _PANELS_A_ROW)
    canvas = Canvas(figsize=(3.5 + 3.5 * columns**0.85, 1.5 + 3.2 * rows), layout="constrained")
    canvas.suptitle(f"Figure {figure.number}. {figure.title}")
    for axes, panel in zip(canvas.subplots(rows, columns, squeeze=False).flat, figure.panels, strict=True):
        for (name, values), style in zip(panel.lines.items(), itertools.cycle(_LINE_STYLES)):
            axes.plot(panel.x, values, style, label=name, linewidth=1.5)
        axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label)
        axes.grid(alpha=0.3)
    canvas.axes[0].legend(fontsize="small")
    canvas.savefig(path, dpi=130)
