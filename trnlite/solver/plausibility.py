"""Warnings for runs that are sound as arithmetic, but probably not of the plant that was meant."""

import math
from collections import defaultdict
from typing import Any

from ..api.fields import Inlet, Input, Output, State
from ..base.timeline import DAY
from ..plan.nodes import Node, Port
from ..plan.order import reach
from ..plan.plan import Plan, once_per_plan
from .balance import KWH
from .ceilings import ceilings, is_rivalry
from .tally import Totals

NOTABLE_SHORTFALL = 0.05
"""The share of a demand that may go unmet without a word."""


@once_per_plan
def _receivers(plan: Plan) -> dict[str, set[str]]:
    """For each component, those that its outlets feed."""
    found = defaultdict(set)
    for inlet, outlet in plan.wiring.bundles.items():
        if isinstance(plan.wiring.nodes[inlet.node].fields[inlet.field], Inlet):
            found[outlet.node].add(inlet.node)
    return found


def _downstream(plan: Plan, name: str) -> set[str]:
    """The components that a component's fluid goes on to, itself too if the fluid comes back."""
    receivers = _receivers(plan)
    return reach(receivers.get(name, ()), lambda other: receivers.get(other, ()))


@once_per_plan
def _watched(plan: Plan) -> set[Port]:
    """The ports that a wire or the summary reads."""
    wired = {port for node in plan.wiring.nodes.values() for port in node.wires.values()}
    return wired | {statistic.port for statistic in plan.figures.statistics}


def _gains(energy: dict[str, Any]) -> dict[str, float]:
    """The kWh that each component gives to the streams through it."""
    gains: dict[str, float] = defaultdict(float)
    for stream in energy["streams"]:
        for end, sign in ((stream["from"], 1), (stream["to"], -1)):
            gains[(end or "").partition(".")[0]] += math.fsum(stream["kwh"]) * sign
    return gains


def _sunlight(node: Node) -> Port | None:
    """The source of a collector's irradiance."""
    lit = [name for name, x in node.fields_of(Input).items() if x.bundle and x.bundle.plain == "beam"]
    return node.wires.get(Port(node.name, lit[0], None, "beam")) if lit and node.fields_of(Inlet) else None


@once_per_plan
def _collectors(plan: Plan) -> set[str]:
    return {name for name, node in plan.wiring.nodes.items() if _sunlight(node)}


def cooling_loops(totals: Totals, energy: dict[str, Any], gains: dict[str, float]) -> list[str]:
    """Collectors under a controller that, over days, take more heat from their loop than they give."""
    warnings = []
    for block in totals.plan.loops() if totals.plan.timeline.duration >= 2 * DAY else ():
        collectors = [node.name for node in block if node.name in _collectors(totals.plan)]
        sensing = [node.name for node in block if "temp_hot" in node.fields and not node.fields_of(Inlet)]
        stores = [node.name for node in block if node.name not in collectors and node.fields_of(State)]
        if (
            collectors
            and stores
            and (gain := sum(gains[name] for name in collectors)) < -1e-3 * energy["throughput"]
        ):
            cause = f'Are temp_hot and temp_cold of "{sensing[0]}" swapped?' if sensing else (
                "Does the pump run at night, for want of a DifferentialController?"
            )  # fmt: skip
            warnings.append(
                f'The loop through "{collectors[0]}" cools its store, by {-gain:.4g} kWh in all. {cause}'
            )
    return warnings


def unmet_demands(totals: Totals, energy: dict[str, Any], gains: dict[str, float]) -> list[str]:
    """Demands that fall short, where nothing later makes up for it and the deck does not look at the shortfall."""
    plan, warnings = totals.plan, []
    nodes = plan.wiring.nodes
    lacking = {name for name, node in nodes.items() if isinstance(node.fields.get("unmet"), Output)}
    sums = totals.sums
    through_streams = sum(gains[name] for name, node in nodes.items() if node.fields_of(Inlet))
    for name in sorted(lacking):
        node, port = nodes[name], Port(name, "unmet")
        row = totals.layout.signal_rows.get(totals.layout.cell(port))
        if row is None or node.fields["unmet"].unit != "W" or (unmet := sums[row] / KWH) < 1e-6:
            continue
        if port in _watched(plan) or (
            "setpoint" in node.fields and lacking & _downstream(plan, name) and node.fields_of(Inlet)
        ):
            continue
        own = [abs(math.fsum(term["kwh"])) for term in energy["terms"] if term["port"].startswith(f"{name}.")]
        met = max([*own, through_streams])
        if (share := unmet / (unmet + met)) > NOTABLE_SHORTFALL:
            cause = (
                "Is its capacity too small?"
                if "capacity" in node.settings
                else "Is a backup missing or too small?"
            )
            warnings.append(
                f'"{name}" leaves {unmet:.4g} kWh unmet, {100 * share:.0f} % of the demand. {cause} '
                f"If that is expected, put total({port}) in [summary]."
            )
    return warnings


def rival_thermostats(totals: Totals) -> list[str]:
    """Tanks that their own heater and a thermostat's source both keep at about the same temperature."""

    def has_run(port: Port) -> bool:
        return bool(totals.sums[totals.layout.signal_rows[totals.layout.cell(port)]] > 0)

    return [
        f'The heater of "{ceiling.port.node}" and the thermostat "{ceiling.thermostat}" hold about the same '
        "temperature. How they share the load can turn on a fraction of a kelvin, so trust only their sum. "
        "If the heater is a backup, set it well below where the other starts. The run will then be quicker too."
        for ceiling in ceilings(totals.plan)
        if ceiling.thermostat and is_rivalry(totals.program, ceiling)
        if has_run(ceiling.port) and has_run(Port(ceiling.thermostat, "signal"))
    ]


def doubts(totals: Totals, energy: dict[str, Any]) -> list[str]:
    """All of these warnings. A size that has drawn a warning already explains a shortfall."""
    explained = any(" is taken as " in warning for warning in totals.plan.shared.warnings)
    gains = _gains(energy)
    unmet = [] if explained else unmet_demands(totals, energy, gains)
    return cooling_loops(totals, energy, gains) + unmet + rival_thermostats(totals)
