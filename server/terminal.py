"""What the command line shows. Results go to standard output, and all else to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rich import box, progress
from rich.console import Console
from rich.table import Table

from morphohub.design.evaluation import Progress
from morphohub.design.result import Result
from morphohub.design.wording import carbon_sentence, name_and_unit, name_of, rounded

MOST_ROWS = 30


def _console(stderr: bool = False) -> Console:
    # Names come from users, and must not be read as markup.
    return Console(stderr=stderr, markup=False, emoji=False, highlight=False)


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=2, allow_nan=False))


@contextmanager
def progress_line() -> Iterator[Progress]:
    """A moving line on a terminal. In a log: a plain line for each task, once the input has been accepted."""
    console = _console(stderr=True)
    columns = progress.SpinnerColumn(), progress.TextColumn("{task.description}"), progress.BarColumn()
    logged: set[str] = set()
    with progress.Progress(
        *columns,
        progress.TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as display:
        line = display.add_task("Starting", total=None)

        def show(task: str, share: float | None) -> None:
            display.tasks[0].total = None if share is None else 1
            display.update(line, description=task, completed=share or 0)
            if not console.is_terminal and share is not None and task not in logged:
                logged.add(task)
                note(task)

        yield show


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> Table:
    """The first column is text and the rest are numbers."""
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for n, heading in enumerate(headings):
        made.add_column(heading, justify="right" if n else "left", min_width=0 if n else 16)
    listed = list(rows)
    for row in listed[:MOST_ROWS]:
        made.add_row(*row)
    if len(listed) > MOST_ROWS:
        made.add_row(f"and {len(listed) - MOST_ROWS:,} more")
    return made


def print_result(result: Result) -> None:
    console = _console()
    for part in _tables(result):
        console.print("", part, sep="")
    console.print()
    if result.weather:
        console.print(f"Weather  {result.weather.place} ({result.weather.file})")
    if result.profit is not None:
        console.print(f"Carbon   {carbon_sentence(result)}", style="" if result.status == "ok" else "red")
        console.print(f"Profit   {rounded(result.profit, 4)} {result.currency} a year", style="bold")
    for warning in result.warnings:
        _console(stderr=True).print(f"warning: {warning}", style="yellow", soft_wrap=True)


def _tables(result: Result) -> Iterator[Table]:
    if result.buildings:
        rows = [(b.name, str(b.storeys), f"{b.floor_area_m2:,.0f}") for b in result.buildings]
        total = [("Total", "", f"{result.floor_area_m2:,.0f}")] if len(rows) > 1 else []
        yield table(["Building", "Storeys", "Floor m²"], rows + total)
    if result.sizes is None:
        brightest = sorted(result.surfaces, key=lambda surface: -surface.irradiation_kwh_m2)
        rows = [(s.name, f"{s.area_m2:,.0f}", f"{s.irradiation_kwh_m2:,.0f}") for s in brightest]
        yield table(["Surface", "Area m²", "Sun kWh/m² a year"], rows)
    if result.demand_kwh and result.peak_kw and result.floor_area_m2:
        yield table(
            ["Demand", "MWh a year", "kWh/m²", "Peak kW"],
            (
                (
                    name_of(use),
                    rounded(kwh / 1000),
                    f"{kwh / result.floor_area_m2:,.1f}",
                    rounded(result.peak_kw[use]),
                )
                for use, kwh in result.demand_kwh.items()
                if kwh
            ),
        )
    if result.sizes:
        named = ((*name_and_unit(key), size) for key, size in result.sizes.items())
        yield table(
            ["System", "Size"],
            ((name, f"{rounded(size)} {unit}" if size else "none") for name, unit, size in named),
        )
    if result.cost:
        signed = ((name, -value if name == "sales" else value) for name, value in result.cost)
        yield table(
            ["Cost", f"{result.currency} a year"],
            ((name_of(name), f"{round(value):,}") for name, value in signed),
        )
