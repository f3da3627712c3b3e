"""How time and memory grow: with the step, the run's length, the system's size, and a Python component."""

import json
import os
import re
import tempfile
import tomllib
from functools import partial
from pathlib import Path
from typing import Any

from measure import EXAMPLE, TRNLITE, command, heading, medians, reference, row, seconds

import trnlite

AuxiliaryHeater: Any = trnlite.components.AuxiliaryHeater


class PythonHeater(AuxiliaryHeater):  # type: ignore[misc]
    """The same heater, not compiled."""

    compiled = False


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_toml(entry)}" for key, entry in value.items()) + "}"
    return json.dumps(value)


def copies(count: int) -> str:
    """A deck of so many water heaters under one sky, for 30 days."""
    tables = tomllib.loads(EXAMPLE.read_text("utf-8"))["components"]
    weather = tables.pop("weather")
    one = "".join(f"{name}@ = {_toml(table)}\n" for name, table in tables.items())
    one = re.sub(rf'"({"|".join(tables)})\.', r'"\1@.', one)
    head = (
        'simulation = {step = "1 h", duration = "30 d", record = []}\nconstants.temp_tap = 50\n[components]\n'
    )
    return f"{head}weather = {_toml(weather)}\n" + "".join(one.replace("@", f"_{n}") for n in range(count))


def steps() -> None:
    heading("A year at", "`model.run()`, s", "Of which solving, s", "Calls a step")
    for step in ("1 h", "10 min", "1 min"):
        run = partial(trnlite.load(EXAMPLE).run, {"simulation.step": step})
        solver = min((run().details["solver"] for _ in range(3)), key=lambda solver: solver["seconds"])
        row(step, *medians(5, run), solver["seconds"], solver["calls"] / solver["steps"])


def memory() -> None:
    heading("Every 1 min step to a file", "Time, s", "Peak memory, MB")
    every_step = ("--set", "simulation.step=1 min", "--set", "simulation.record_every=1 min")
    for years in (1, 10):
        peak: list[float] = []
        words = (*TRNLITE, EXAMPLE, *every_step, "--set", f"simulation.duration={365 * years} d")
        row(f"{years} a", seconds(lambda: peak.append(command(*words))), round(peak[0]))  # noqa: B023


def size() -> None:
    heading("Copies of the system, 30 d at 1 h", "Loading, ms a copy", "Solving, ms a copy")
    with tempfile.TemporaryDirectory() as folder:
        for count in (10, 100, 1000):
            (deck := Path(folder, "copies.toml")).write_text(copies(count), "utf-8")
            trnlite.load(deck).run()
            solving: list[float] = []
            whole = seconds(lambda: solving.append(trnlite.load(deck).run().details["solver"]["seconds"]))  # noqa: B023
            row(count, 1e3 * (whole - solving[0]) / count, 1e3 * solving[0] / count)


def others() -> None:
    heading("Case", "`model.run()`, s")
    model, times = trnlite.load(EXAMPLE), []
    for kind in (AuxiliaryHeater, PythonHeater):
        run = partial(model.run, {"heater.type": kind(), "simulation.step": "10 min"})
        run()
        times += medians(5, run)
    row(
        f"a year at 10 min with one Python component, at {(times[1] - times[0]) / 52560e-6:.1f} µs a call",
        times[1],
    )
    if os.environ.get("TRNLITE_REFERENCE_DIR"):
        deck = reference("trnsys/decks/sdhw-stuttgart-annual/SDHW.trd")
        with tempfile.TemporaryDirectory() as folder:
            run = partial(trnlite.load(deck).run, output=Path(folder, "run.h5"))
            run()
            row("TRNSYS deck sdhw-stuttgart-annual, a year at 15 min, to a file", *medians(5, run))
        row("the same as a whole process, with the import", *medians(3, partial(command, *TRNLITE, deck)))


if __name__ == "__main__":
    for part in (memory, steps, size, others):  # memory first: a child's peak starts from its parent's size
        part()
