"""What a result says about its run, apart from the series. See docs/results.md for each entry."""

import dataclasses
import hashlib
import math
import re
from pathlib import Path
from typing import Any

import numpy as np

from ..api.fields import Inlet
from ..base.files import file_hash
from ..base.timeline import DAY
from ..plan.nodes import Node, Port
from ..plan.plan import Plan, once_per_plan
from . import diagnosis, plausibility
from .program import Program
from .tally import Totals

_SIZES = (
    "area", "tilt", "azimuth", "volume", "boreholes", "rated_power", "rated_heat", "rated_cooling", "capacity",
    "floor_area", "design_load", "daily_volume",
)  # fmt: skip
LONG_RUN = 1.5 * 365 * DAY
"""From this length on, a run's figures are also given year by year."""


def plain(value: Any) -> Any:
    """A setting as JSON can hold it."""
    if type(value) in (str, int, float):
        return value
    if isinstance(value, dict):
        return {str(key): plain(entry) for key, entry in value.items()}
    if getattr(value, "size", 0) > 1000 or hasattr(value, "to_numpy"):
        numbers = np.asarray(getattr(value, "magnitude", value))
        content = numbers.tobytes() if numbers.dtype != object else repr(numbers.tolist()).encode()
        digest = hashlib.sha256(content + repr(getattr(value, "index", "")).encode()).hexdigest()
        return f"{type(value).__name__} of shape {numbers.shape}, SHA-256 {digest}"
    value = value.tolist() if hasattr(value, "tolist") and not hasattr(value, "units") else value
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return plain(dataclasses.asdict(value))
    return value if value is None or isinstance(value, str | int | float) else str(value)


def _sizes(node: Node) -> dict[str, tuple[float, str]]:
    """The settings that say how big a component is, each with its unit."""
    found = {}
    for key in filter(node.settings.__contains__, _SIZES):
        if Port(node.name, key) not in node.wires and (declared := node.fields.get(key)):
            if isinstance(value := getattr(node.component, key), int | float) and isinstance(
                declared.unit, str
            ):
                found[key] = (value, declared.unit)
    return found


def describe_site(plan: Plan) -> dict[str, Any]:
    """The place and the file of the first source of weather, if there is one."""
    for node in plan.wiring.nodes.values():
        if "sky" in node.fields and {"latitude", "longitude"} <= node.aliases.keys():
            aliases = {key: node.aliases[key] for key in ("latitude", "longitude")}
            place = {key: float(getattr(node.component, x.field)[x.index]) for key, x in aliases.items()}
            return place | {"weather": re.split(r"[/\\]|^example:", str(node.settings.get("file") or ""))[-1]}
    return {}


@once_per_plan
def _wires(plan: Plan) -> list[tuple[str, str, str]]:
    """Each wire's source, target and kind. An expression is seen through."""
    nodes, wires = plan.wiring.nodes, {}
    for node in (node for block in plan.blocks for node in block if not node.purpose):
        for target, source in node.wires.items():
            whole = Port(*target[:3])
            if whole in plan.wiring.bundles:
                kind = "stream" if isinstance(node.fields[target.field], Inlet) else "bundle"
                wires[plan.wiring.bundles[whole], whole] = kind
            else:
                through = nodes[source.node]
                wires |= {
                    (port, target): "signal"
                    for port in (through.wires.values() if through.purpose else [source])
                }
    return [(str(source), str(target), kind) for (source, target), kind in wires.items()]


def describe_system(plan: Plan) -> dict[str, Any]:
    """The components in the order of evaluation, the wires between them, and the loops."""
    nodes = (node for block in plan.blocks for node in block if not node.purpose)
    return {
        "components": [
            {"name": node.name, "type": type(node.component).__name__, "settings": plain(node.settings)}
            | {"sizes": _sizes(node)}
            for node in nodes
        ],
        "wires": [{"from": source, "to": target, "kind": kind} for source, target, kind in _wires(plan)],
        "loops": [[node.name for node in block if not node.purpose] for block in plan.loops()],
    }


def describe_run(plan: Plan, overrides: dict[str, Any]) -> dict[str, Any]:
    """What is known before the first step."""
    inputs: dict[str, Path] = plan.shared.inputs
    timeline = {key: value for key, value in vars(plan.timeline).items() if key != "before" or value}
    return {
        "title": plan.deck.tables.get("title", ""),
        "deck": plan.deck.source.text,
        "base_decks": {source.path.name: source.text for source in plan.deck.bases if source.path},
        "overrides": plain(overrides),
        "input_hashes": {
            name: {"file": path.name, "sha256": file_hash(path)}
            for name, path in inputs.items()
            if path.is_file()
        },
        "files_written": [path.name for path in plan.shared.outputs],
        "timeline": timeline | {"record_every": plan.settings["record_every"]},
        "system": describe_system(plan),
        "site": describe_site(plan),
        "summary_labels": plan.figures.labels,
    }


def _notes(plan: Plan) -> dict[str, dict[str, Any]]:
    notes: dict[str, dict[str, Any]] = {}
    for label, component, value, unit in plan.shared.notes:
        if label not in notes or value > notes[label]["value"]:
            notes[label] = {"value": value, "unit": unit, "component": component}
    return notes


def _by_year(plan: Plan, totals: Totals) -> dict[str, Any]:
    years = {label: plan.figures.summary(period) for label, period in totals.years().items()}
    figures = {name: [year[name] for year in years.values()] for name in plan.figures.formulas}
    return {"years": {"labels": list(years), "summary": figures}}


def describe(program: Program, totals: Totals, seconds: float) -> dict[str, Any]:
    """What is known after the last step."""
    plan, whole = program.plan, totals.whole()
    summary, units = plan.figures.summary(whole), plan.figures.units()
    energy, leaks = totals.energy()
    run = program.kernel.run
    warnings = [
        *plan.shared.warnings,
        *diagnosis.unconverged(program),
        *leaks,
        *diagnosis.alternating(program),
    ]
    warnings += plausibility.doubts(totals, energy) if plan.shared.complete else []
    economics: dict[str, Any] = {}
    if plan.economics and plan.shared.complete:
        appraisal = plan.economics.appraise(whole, totals.months, plan.timeline)
        summary |= {name: x if math.isfinite(x) else math.nan for name, x in appraisal.figures.items()}
        units |= appraisal.units
        economics = appraisal.details
        warnings += appraisal.warnings
    return (_by_year(plan, totals) if whole.seconds >= LONG_RUN else {}) | {
        "complete": plan.shared.complete,
        "summary": summary,
        "summary_units": units,
        "notes": _notes(plan),
        "warnings": warnings,
        "months": {
            "index": totals.index,
            "seconds": totals.seconds,
            "summary": plan.figures.table(totals.by_month, len(totals.index)),
        },
        "energy": energy,
        "economics": economics,
        "solver": {
            "steps": run.done,
            "unconverged_steps": run.unconverged,
            "balance_error": energy.pop("balance_error"),
            "sub_steps": run.sub_steps,
            "calls": run.calls,
            "stuck_steps": diagnosis.cycling(program),
            "python_components": [binding.node.name for binding in program.order if not binding.is_compiled],
            "seconds": seconds,
        },
    }
