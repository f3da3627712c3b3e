"""A component's declarations as rows of text, for the help and the reference pages."""

import inspect
from pathlib import Path
from typing import Any, NamedTuple

from .component import Component
from .fields import REQUIRED, Field, Inlet, Input, Outlet, Parameter, State, Switch
from .fluid import Fluid

_KINDS = {
    int: "whole number",
    bool: "true or false",
    str: "text",
    Path: "file",
    Fluid: "fluid",
    dict: "table",
}


class Row(NamedTuple):
    """One declaration. ``default`` is empty for a result."""

    name: str
    unit: str
    default: str
    doc: str


def docstring(cls: type) -> str:
    """A class's own or inherited docstring, but not that of the base of all."""
    text = inspect.getdoc(cls) or ""
    return "" if text == inspect.getdoc(Component) else text


def headline(cls: type) -> str:
    """The first paragraph of a class's own or inherited docstring."""
    return " ".join(docstring(cls).split("\n\n")[0].split())


def _unit(declared: Field[Any]) -> str:
    listed = declared.many or declared.size is not None or getattr(declared, "kind", None) is list
    if declared.bundle:
        text = declared.bundle.__name__.lower()
    elif isinstance(declared, Parameter) and declared.kind not in (float, list):
        text = "word" if declared.choices else _KINDS.get(declared.kind, "any")
    else:
        text = declared.unit if isinstance(declared.unit, str) else "any unit"
    return f"list of {'numbers' if text == '1' else text}" if listed else text


def _range(declared: Any) -> str:
    if getattr(declared, "choices", ()):
        return ", ".join(f'"{choice}"' for choice in declared.choices)
    low, high, above = (getattr(declared, name, None) for name in ("min", "max", "above"))
    if low is not None and high is not None:
        return f"{low:g} to {high:g}"
    return ", ".join(
        f"{sign} {x:g}" for sign, x in ((">", above), (">=", low), ("<=", high)) if x is not None
    )


def _default(value: Any) -> str:
    if value is REQUIRED or value is None:
        return "optional" if value is None else "required"
    if isinstance(value, Fluid):
        return value.name
    return (
        f"{value:g}"
        if isinstance(value, float)
        else str(value).lower()
        if isinstance(value, bool)
        else str(value)
    )


def sections(cls: type[Component]) -> dict[str, list[Row]]:
    """The rows of a class under ``Parameters``, ``Inputs``, ``Outputs`` and ``States``, where it has any."""
    found: dict[str, list[Row]] = {"Parameters": [], "Inputs": [], "Outputs": [], "States": []}
    for name, declared in cls._fields.items():
        settable = isinstance(declared, Parameter | Input | Inlet)
        doc = declared.doc or (
            f"Passes on {declared.of}" if isinstance(declared, Outlet) and declared.of else ""
        )
        doc += f" ({bounds})" if (bounds := _range(declared)) else ""
        title = "Parameters" if isinstance(declared, Parameter) else "Inputs" if settable else "Outputs"
        row = Row(name, _unit(declared), _default(declared.default) if settable else "", doc.strip())
        found["States" if isinstance(declared, State | Switch) else title].append(row)
    return {title: rows for title, rows in found.items() if rows}


def families(classes: dict[str, type[Component]]) -> dict[str, dict[str, type[Component]]]:
    """Classes by the library's family, or by the plug-in, that they come from."""
    found: dict[str, dict[str, type[Component]]] = {}
    for name, cls in classes.items():
        found.setdefault(cls.__module__.removeprefix("trnlite.components.").partition(".")[0], {})[name] = cls
    return found


def as_markdown(classes: dict[str, type[Component]]) -> str:
    """The component reference."""
    grouped = families(classes)
    lines = [
        "# Component reference",
        "",
        "<!-- Written by: trnlite components --markdown > docs/components.md -->",
        "",
    ]
    lines += [
        "`trnlite components NAME` prints any of these. An output is its mean over the step, and a state its value at"
    ]
    lines += ["the step's end.", "", "| Family | Components |", "| --- | --- |"]
    lines += [
        f"| {family} | {', '.join(f'[{n}](#{n.lower()})' for n in group)} |"
        for family, group in grouped.items()
    ]
    for name, cls in (entry for group in grouped.values() for entry in group.items()):
        lines += ["", f"## {name}", "", docstring(cls).replace("``", "`")]
        for title, rows in sections(cls).items():
            shown = (0, 1, 2, 3) if rows[0].default else (0, 1, 3)
            table: list[tuple[str, ...]] = [(title[:-1], "Unit", "Default", "Meaning"), ("---",) * 4]
            table += [(f"`{row.name}`", *(cell.replace("|", "\\|") for cell in row[1:])) for row in rows]
            lines += ["", *(f"| {' | '.join(cells[i] for i in shown)} |" for cells in table)]
    return "\n".join(lines) + "\n"
