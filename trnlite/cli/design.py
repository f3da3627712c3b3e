"""``trnlite design``: the functions of ``trnlite.design``, each argument an option."""

import inspect
from collections.abc import Callable
from typing import Any

import click
import numpy as np

from .. import design as methods
from ..timeline import MONTHS
from . import common

_COMMANDS: dict[str, Callable[..., Any]] = {
    "resource": methods.solar_resource,
    "rows": methods.row_spacing,
    "quick": methods.quick_estimate,
    "area": methods.area_for_load,
    "f-chart": methods.f_chart,
}


def _numbers(text: str) -> list[float]:
    return [float(word) for word in text.split(",")]


def _show(result: Any, as_json: bool) -> None:
    fields = result._asdict() if hasattr(result, "_asdict") else {"area": result}
    common.print_warnings(fields.get("warnings", []))
    if as_json:
        from ..results.writer import to_json

        click.echo(to_json({name: np.asarray(value).tolist() for name, value in fields.items()}, indent=2))
        return
    columns = {name: value for name, value in fields.items() if isinstance(value, np.ndarray)}
    if columns:
        rows = [
            (month, *(common.figure(values[i]) for values in columns.values()))
            for i, month in enumerate(MONTHS)
        ]
        common.print_table([("", *columns), *rows], right=range(1, len(columns) + 1))
    common.print_table(
        [(name, common.figure(x)) for name, x in fields.items() if isinstance(x, int | float)], right=[1]
    )


def _command(name: str, function: Callable[..., Any]) -> click.Command:
    options: list[click.Parameter] = [
        click.Option(["--json", "as_json"], is_flag=True, help="Print one JSON object.")
    ]
    for argument in inspect.signature(function).parameters.values():
        listed, required = (
            argument.annotation is Any or isinstance(argument.default, tuple),
            argument.default is argument.empty,
        )
        words = "" if required or argument.default is None else f"[default: {argument.default}]"
        kind, metavar = (_numbers, "N[,N...]") if listed else (float, "N")
        flag = f"--{argument.name.replace('_', '-')}"
        options.append(click.Option([flag], type=kind, metavar=metavar, required=required, help=words))

    def call(as_json: bool, **given: Any) -> None:
        _show(function(**{key: value for key, value in given.items() if value is not None}), as_json)

    return click.Command(
        name, callback=call, params=options, help=(inspect.getdoc(function) or "").replace("``", "")
    )


design = click.Group(
    "design",
    [_command(name, function) for name, function in _COMMANDS.items()],
    help="Estimate by hand: solar resource, row spacing, quick sizing and the f-chart.\n\n"
    "Angles are in degrees, irradiation in kWh/m2 a day, and energy in kWh. Monthly options take one value or twelve.",
)
