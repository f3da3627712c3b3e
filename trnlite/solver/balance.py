"""The energy balance of a run: what its streams carried, and what its components declared."""

import math
from collections import defaultdict
from typing import Any

import numpy as np

from ..api.fields import Array
from ..plan.nodes import Port
from ..plan.wiring import Wiring
from .layout import Layout

KWH = 3.6e6


def _behind(wiring: Wiring, source: Port, depth: int = 3) -> list[Port]:
    """A port, or those that its expression or Equation reads."""
    node = wiring.nodes[source.node]
    if not depth or not (node.purpose or "expression" in node.fields):
        return [source]
    return [port for wire in node.wires.values() for port in _behind(wiring, wire, depth - 1)]


class Balance:
    """Knows where the kernel keeps each amount of energy. That follows from the wiring, so it serves many runs."""

    def __init__(self, layout: Layout) -> None:
        wiring = layout.plan.wiring
        self._terms: list[tuple[str, str, str, list[str]]] = []
        """For each declared energy: its component, its port, its kind, and the ports that feed it."""
        cells = []
        for node in wiring.nodes.values():
            for name, declared in node.fields.items():
                if declared.energy:
                    wired = [node.wires[port] for port in node.ports(name) if port in node.wires]
                    sources = [str(port) for source in wired for port in _behind(wiring, source)]
                    self._terms.append((node.name, str(Port(node.name, name)), declared.energy, sources))
                    cells.append([layout.origin(port) for port in node.ports(name)])
        self._term_of = np.repeat(np.arange(len(cells)), [len(group) for group in cells])
        self.cells = np.array([cell for group in cells for cell in group], dtype=int)
        """The cells that make up the terms."""
        self.rows = [layout.signal_rows[cell] for cell in self.cells.tolist()]
        """Their rows in ``Signals``."""
        self._is_stored = np.array([term[2] == "stored" for term in self._terms], dtype=bool)[self._term_of]
        balanced = {node.name for node in wiring.nodes.values() if node.component.balanced}
        self._checked = sorted(balanced | {term[0] for term in self._terms})
        fed = {outlet: inlet for inlet, outlet in wiring.bundles.items()}
        self._streams = []
        """For each stream: its row, the components that it leaves and enters, and its two ports."""
        for port, row in layout.stream_rows.items():
            ends = (None, port) if port in wiring.fluids else (port, fed.get(port))
            self._streams.append(
                (
                    len(self._terms) + row,
                    [end and end.node for end in ends],
                    [end and str(end) for end in ends],
                )
            )
        self._pumps = [
            (
                outlet,
                source,
                layout.signal_rows[layout.cell(outlet) + 1],
                layout.signal_rows[layout.cell(source) + 1],
            )
            for outlet, declared in wiring.outlets()
            if declared.rated_flow
            and (source := wiring.bundles.get(Port(outlet.node, declared.fluid_of or "")))
        ]

    def terms(self, values: Array, integrals: Array) -> Array:
        """The joules of each term, from ``cells`` and their integrals. Each array has a row for each moment."""
        terms = np.zeros((len(self._terms), len(values)))
        np.add.at(terms, self._term_of, np.where(self._is_stored, values, integrals).T)
        return terms.T

    def close(self, amounts: Array, exchanged: float, tolerance: float) -> tuple[dict[str, Any], list[str]]:
        """The flows in kWh by month, each component's residual, the error overall, and warnings.

        ``amounts`` has a row for the start and for each month's end. ``exchanged`` sums all powers' magnitudes, in J.
        """
        monthly, total = (
            ((amounts[1:] - amounts[:-1]).T / KWH).tolist(),
            ((amounts[-1] - amounts[0]) / KWH).tolist(),
        )
        gains: dict[str | None, float] = defaultdict(float)
        streams, terms = [], []
        for row, (giver, taker), (source, target) in self._streams:
            gains[giver] -= total[row]
            gains[taker] += total[row]
            streams.append({"from": source, "to": target, "kwh": monthly[row]})
        throughput = exchanged / KWH + sum(abs(gains[name]) for name in self._checked)
        for row, (name, port, kind, sources) in enumerate(self._terms):
            gains[name] += total[row] * (1 if kind == "in" else -1)
            throughput += abs(total[row]) if kind == "stored" else 0.0
            terms.append({"port": port, "kind": kind, "sources": list(sources), "kwh": monthly[row]})
        # Where next to nothing is exchanged, errors are judged against what is carried and held.
        throughput = max(throughput / 2, 1e-3 * float(np.abs(amounts).max(initial=0.0)) / KWH, 1e-12)
        residuals = {name: gains[name] for name in self._checked}
        error = math.fsum(map(abs, residuals.values())) / throughput
        warnings = [
            f'The energy balance does not close: "{name}" {"loses" if amount > 0 else "creates"} {abs(amount):.6g} '
            f"kWh that it does not declare, {100 * abs(amount) / throughput:.3g} % of the throughput."
            for name, amount in sorted(residuals.items(), key=lambda entry: -abs(entry[1]))[:5]
            if abs(amount) > max(1e-5, tolerance) * throughput
        ]
        details = {"terms": terms, "streams": streams, "residuals": residuals, "throughput": throughput}
        return {**details, "balance_error": error}, warnings

    def mass_warnings(self, sums: Array) -> list[str]:
        """Pumps that move another mass than reaches them."""
        return [
            f'Mass is not conserved: "{outlet.node}" moves {sums[sent]:.6g} kg, but {source} brings it '
            f"{sums[taken]:.6g} kg. Something else sets the flow of the same loop, or the loop is open."
            for outlet, source, sent, taken in self._pumps
            if abs(sums[sent] - sums[taken]) > 1e-4 * max(sums[sent], sums[taken])
        ]
