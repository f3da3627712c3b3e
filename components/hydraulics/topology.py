"""From a deck's pipes to the arrays of a loop solver: segments, a first flow, and independent loops."""

from collections import defaultdict, deque
from typing import Any, NamedTuple

import numpy as np

from trnlite import InputError
from trnlite.toolkit import Array, suggest

MAX_PIPES = 1500
_MEASURES = {"length": "m", "bore": "m", "k": "1", "roughness": "m", "resistance": "Pa s2/kg2"}


class Topology(NamedTuple):
    """A network of numbered pipes."""

    segments: Array
    """A row for each piece of pipe: its pipe's number, then length, bore, k, roughness and resistance."""
    path: Array
    """A unit flow from "in" to "out", as a flow in each pipe."""
    loops: Array
    """A unit flow round each independent loop."""
    branches: Any


def field_pipes(
    rows: int, row: dict[str, Any], header: dict[str, Any] | None, reverse: bool
) -> list[dict[str, Any]]:
    """The pipes of like rows between two headers. ``header`` is the piece between one row and the next."""
    if header is None:
        return [{"from": "in", "to": "out", "branch": True, **row}] * rows
    supply, back = ["in", *(f"s{i}" for i in range(1, rows))], ["out", *(f"r{i}" for i in range(1, rows))]
    ends = back[::-1] if reverse else back
    pipes = [{"from": a, "to": b, "branch": True, **row} for a, b in zip(supply, ends, strict=True)]
    pipes += [{"from": supply[i - 1], "to": supply[i], **header} for i in range(1, rows)]
    return pipes + [{"from": back[i], "to": back[i - 1], **header} for i in range(1, rows)]


def _segments(component: Any, number: int, pipe: Any, key: str) -> list[list[float]]:
    where, known = (
        f"pipe {number + 1}" if key == "pipes" else "a row or header",
        ["from", "to", "branch", *_MEASURES],
    )
    if not isinstance(pipe, dict) or "from" not in pipe or "to" not in pipe:
        raise InputError(
            f'{where} must be a table such as {{ from = "in", to = "a", length = 5, bore = 0.02 }}.', key
        )
    for name in pipe:
        if name not in known:
            raise InputError(f'{where} has no "{name}".{suggest(name, known, "It takes")}', key)
    columns = []
    try:
        for name, unit in _MEASURES.items():
            given = pipe.get(name, 1 if name == "bore" and not (pipe.get("length") or pipe.get("k")) else 0)
            columns.append(
                [component.context.number(x, unit) for x in (given if isinstance(given, list) else [given])]
            )
        table = np.column_stack(np.broadcast_arrays([number], *columns))
    except ValueError as error:
        cause = error if isinstance(error, InputError) else "its lists must be equally long."
        raise InputError(f"in {where}, {cause}", key) from None
    if not len(table) or table.min() < 0 or table[:, 2].min() == 0 or not table[:, [1, 3, 5]].any():
        raise InputError(
            f"{where} needs a length or k with a bore, or a resistance, and nothing negative.", key
        )
    return list(table.tolist())


def _routes(ends: list[tuple[str, str]], skipped: set[int]) -> dict[str, Array]:
    """A unit flow from "in" to each junction that can be reached."""
    onward = defaultdict(list)
    for number, (start, end) in enumerate(ends):
        if number not in skipped:
            onward[start].append((end, number, 1))
            onward[end].append((start, number, -1))
    routes, queue = {"in": np.zeros(len(ends))}, deque(["in"])
    while queue:
        here = queue.popleft()
        for there, number, sign in onward[here]:
            if there not in routes:
                routes[there] = routes[here].copy()
                routes[there][number] = sign
                queue.append(there)
    return routes


def read_topology(component: Any, pipes: Any, key: str) -> Topology:
    """Check a list of pipes, and lay it out for the solver."""
    if not isinstance(pipes, list | tuple) or not 0 < len(pipes) <= MAX_PIPES:
        raise InputError(f"a network is a list of 1 to {MAX_PIPES} pipes.", key)
    segments = [row for number, pipe in enumerate(pipes) for row in _segments(component, number, pipe, key)]
    ends = [(str(pipe["from"]), str(pipe["to"])) for pipe in pipes]
    routes, names = _routes(ends, set()), [name for pair in ends for name in pair]
    if "out" not in routes:
        raise InputError('no pipes lead from "in" to "out".', key)
    for name in dict.fromkeys(names):
        if name not in routes or (name not in ("in", "out") and names.count(name) == 1):
            hint = suggest(name, set(names) - {name})
            raise InputError(f'the junction "{name}" is a dead end, or is not joined to the rest.{hint}', key)
    branches = [number for number, pipe in enumerate(pipes) if pipe.get("branch")]
    upstream = _routes(ends, set(branches))
    if "out" in upstream or any(ends[i][0] not in upstream or ends[i][1] in upstream for i in branches):
        raise InputError('every way from "in" to "out" must pass exactly one pipe with branch = true.', key)
    loops = np.array([routes[start] - routes[end] for start, end in ends]) + np.eye(len(ends))
    return Topology(
        np.array(segments), routes["out"], loops[loops.any(axis=1)], np.array(branches, dtype=np.int64)
    )
