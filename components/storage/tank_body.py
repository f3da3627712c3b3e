"""What a deck says of a tank, turned into nodes, ports and work arrays."""

import math
from typing import Any

import numpy as np

from trnlite import Component, Fluid, Inlet, Input, InputError, Outlet, Output, Parameter, State
from trnlite.toolkit import Array

from ..common.unit_warnings import doubt_bare, doubt_watts
from .tank_nodes import node_at

TURNOVER = 0.3
"""The share of the tank's content that may flow through in one sub-step. It is less for over ten nodes."""
FLUSHED = 0.22
"""The flow through a node carries off part of the heat that mixing brings it, so that much more is brought.

This share of the flow's capacity rate gave the least error at one hour over the systems of docs/performance.md.
Around a coil, a heater or a low inlet it would lift too much heat, so such a tank takes more rounds of mixing instead.
"""


def _height(default: float, what: str) -> Parameter[float]:
    return Parameter(
        default=default, min=0, max=1, hint=_FRACTION, doc=f"Height of {what}: 0 is the bottom, 1 the top"
    )


def _heights(what: str) -> Parameter[Any]:
    return Parameter(kind=list, default=None, min=0, max=1, hint=_FRACTION, doc=f"Relative height of {what}")


_FRACTION = "Give it as a fraction of the tank's height."


class TankBody(Component):
    """The fields of ``Tank``, and its ``setup``."""

    volume = Parameter("m3", above=0, doc="Volume of the water")
    height = Parameter("m", default=None, above=0, doc="Inner height; twice the diameter if unset")
    nodes = Parameter(kind=int, default=10, min=1, max=500, hint="That is the limit.", doc="Number of nodes")
    u_value = Parameter(
        "W/(m2 K)", default=None, min=0, doc="Loss coefficient of the walls; no loss if unset"
    )
    u_top = Parameter("W/(m2 K)", default=None, min=0, doc="Loss coefficient of the top, if it differs")
    u_bottom = Parameter("W/(m2 K)", default=None, min=0, doc="Loss coefficient of the bottom, if it differs")
    ua = Parameter("W/K", default=None, min=0, doc="Loss conductance of the whole tank, in place of u_value")
    extra_ua = Parameter(
        "W/K", kind=list, default=None, min=0, doc="Further loss conductance of each node, from the top"
    )
    conductivity = Parameter(
        "W/(m K)", default=None, min=0, doc="Conductivity between nodes; the fluid's if unset"
    )
    fluid = Parameter(kind=Fluid, default=None, doc="Content, if it is not what enters")
    temp_initial = Parameter(
        "degC", kind=list, default=20, above=-273.15, doc="Start temperature: one, or one a node"
    )
    temp_relief = Parameter("degC", default=None, doc="Temperature above which heat is vented")
    source_inlet_height = _height(1, "source_inlet")
    source_outlet_height = _height(0, "source_outlet")
    load_inlet_height = _height(0, "load_inlet")
    load_outlet_height = _height(1, "load_outlet")
    inlet_heights = _heights("each further inlet (top if unset)")
    outlet_heights = _heights("each further outlet (bottom if unset)")
    stratifier = Parameter(
        kind=bool, default=False, doc="Whether inflows go to the level of their temperature"
    )
    stratifier_rule = Parameter(
        choices=["between", "nearest"],
        default="between",
        doc="Whether the two nodes around that level share an inflow, or the nearer takes it",
    )
    coil_ua = Parameter("W/K", kind=list, default=None, min=0, doc="Conductance of each coil")
    coil_inlet_height = _heights("each coil's inlet (0.3 if unset)")
    coil_outlet_height = _heights("each coil's outlet (bottom if unset)")
    heater_power = Parameter("W", kind=list, default=None, min=0, doc="Rated power of each heater")
    heater_height = _heights("each heater (0.67 if unset)")
    thermostat_height = _heights("each heater's thermostat (the heater's if unset)")
    heater_dead_band = Parameter(
        "K", kind=list, default=None, min=0, doc="Each thermostat's band (5 K if unset)"
    )
    heater_priority = Parameter(
        kind=bool, default=False, doc="Whether a heater waits while an earlier one runs"
    )
    heat_input_height = _heights("each heat input (bottom if unset)")
    sensor_heights = _heights("each sensor")

    temp_room = Input("degC", default=20, doc="Temperature of the surroundings")
    temp_above = Input("degC", default=None, doc="Temperature over the top, if it differs")
    temp_below = Input("degC", default=None, doc="Temperature under the bottom, if it differs")
    heater_setpoint = Input("degC", many=True, default=None, doc="Set point of each heater")
    heater_signal = Input(
        "1", many=True, default=None, doc="Share of each heater's power allowed (1 if unset)"
    )
    heat_input = Input(
        "W", many=True, default=None, energy="in", doc="Heat put in from outside, uncontrolled"
    )
    coil_conductance = Input(
        "W/K", many=True, default=None, doc="In place of coil_ua, if it varies: each ImmersedCoil's ua"
    )
    source_inlet = Inlet(optional=True, needs_flow=True, doc="Return from the heat source")
    load_inlet = Inlet(optional=True, needs_flow=True, doc="Mains water, or return from the load")
    inlets = Inlet(many=True, optional=True, needs_flow=True, doc="Further inlets, each with an outlet")
    coil_inlets = Inlet(many=True, optional=True, needs_flow=True, doc="Inlet of each immersed coil")

    source_outlet = Outlet(of="source_inlet", doc="Supply to the heat source")
    load_outlet = Outlet(of="load_inlet", doc="Supply to the load")
    outlets = Outlet(of="inlets", size="inlets", doc="Further outlets")
    coil_outlets = Outlet(of="coil_inlets", size="coil_inlets", doc="Outlet of each coil")
    temp_top = Output("degC", doc="Temperature of the top node")
    temp_bottom = Output("degC", doc="Temperature of the bottom node")
    temp_mean = Output("degC", doc="Temperature of the whole tank")
    temp_nodes = Output("degC", size="nodes", record=False, doc="Temperature of each node, from the top")
    sensors = Output("degC", size="sensor_heights", doc="Temperature at each sensor")
    heat_from_source = Output("W", doc="Heat brought by the source stream")
    heat_to_load = Output("W", doc="Heat taken by the load stream")
    heat_from_ports = Output("W", size="inlets", doc="Heat brought by each further stream")
    heat_from_coils = Output("W", size="coil_inlets", doc="Heat brought by each coil")
    heat_from_heaters = Output("W", size="heater_power", doc="Heat given by each heater")
    heater_heat = Output("W", energy="in", doc="Heat given by all heaters")
    loss = Output("W", energy="out", doc="Heat lost to the surroundings")
    vented = Output("W", energy="out", doc="Heat vented above temp_relief")
    temps = State("degC", size="nodes", doc="Temperature of each node at the step's end, from the top")
    energy = State("J", energy="stored", doc="Heat held, above 0 °C")
    heater_on = State(
        "1", size="heater_power", record=False, doc="Whether each thermostat still calls for heat"
    )

    def _each(self, key: str, count: int, default: Any, owner: str) -> Array:
        """A list parameter with an entry for each of ``owner``. One value serves them all."""
        given = getattr(self, key)
        if given is not None and len(given) != count and (len(given) != 1 or not count):
            raise InputError(f"{key} has {len(given)} values, but {owner} has {count}.", key)
        return np.full(count, default if given is None else given, dtype=float)

    def _nodes(self, heights: Any) -> Any:
        return np.array([node_at(height, self.nodes) for height in heights], dtype=np.int64)

    def _set_up_body(self) -> None:
        fed = [getattr(self, key) for key in ("load_inlet", "source_inlet") if self.context.given(key)]
        self.content: Fluid = self.fluid or [*fed, *self.inlets, self.load_inlet][0].fluid
        if any(stream.cp != self.content.cp for stream in (*fed, *self.inlets)):
            self.context.warn("unlike fluids flow through it. Is a coil or a heat exchanger missing?")
        if self.ua is not None and (self.u_value, self.u_top, self.u_bottom) != (None, None, None):
            raise InputError("give either ua or u_value, not both.", "ua")
        height = self.height or (16 * self.volume / math.pi) ** (1 / 3)
        section, wall = self.volume / height, 1.0 if self.ua is not None else self.u_value or 0.0
        self.node_ua = np.full(self.nodes, wall * 2 * math.sqrt(math.pi * section) * height / self.nodes)
        top, bottom = (section * (wall if u is None else u) for u in (self.u_top, self.u_bottom))
        self.node_ua[0] += top
        self.node_ua[-1] += bottom
        scale = 1.0 if self.ua is None else self.ua / self.node_ua.sum()
        self.node_ua = self.node_ua * scale + self._each("extra_ua", self.nodes, 0, "nodes")
        self.top_ua, self.bottom_ua = float(top * scale), float(bottom * scale)
        self.mean_ua = float(self.node_ua.mean())
        conductivity = self.content.conductivity if self.conductivity is None else self.conductivity
        self.conductance = float(conductivity * section * self.nodes / height)
        self.capacity = float(self.volume * self.content.density * self.content.cp / self.nodes)
        self.temps[:] = self._each("temp_initial", self.nodes, 0, "nodes")
        self.energy, self.temp_nodes[:] = self.capacity * float(self.temps.sum()), self.temps
        self.temp_top, self.temp_bottom, self.temp_mean = map(
            float, (self.temps[0], self.temps[-1], self.temps.mean())
        )

    def _set_up_heaters(self) -> None:
        count = self.heaters = len(self.heater_on)
        if len(self.heater_setpoint) != count or len(self.heater_signal) not in (0, count):
            raise InputError(
                "give one heater_power, heater_setpoint and heater_signal for each heater.", "heater_power"
            )
        heights = self._each("heater_height", count, 0.67, "heater_power")
        self.heater_node = self._nodes(heights)
        self.thermostat_node = self._nodes(self._each("thermostat_height", count, heights, "heater_power"))
        if (self.thermostat_node > self.heater_node).any():
            self.context.warn("a thermostat lies below its heater, so the water above it can overheat.")
        self.rating = self._each("heater_power", count, 0, "heater_power")
        self.dead_band = self._each("heater_dead_band", count, 5, "heater_power")
        self.plume, self.lifted = self.heater_node.copy(), np.zeros(count)
        self.input_node = self._nodes(self._each("heat_input_height", len(self.heat_input), 0, "heat_input"))

    def setup(self) -> None:
        doubt_bare(self, "volume", 50, "m3", "L")
        doubt_bare(self, "temp_room", 200, "degC", "K")
        doubt_watts(self, "heater_power", 100)
        self._set_up_body()
        self._set_up_heaters()
        ports, coils = len(self.inlets), len(self.coil_inlets)
        self.inlet_node = self._nodes(
            [
                self.source_inlet_height,
                self.load_inlet_height,
                *self._each("inlet_heights", ports, 1, "inlets"),
            ]
        )
        self.outlet_node = self._nodes(
            [
                self.source_outlet_height,
                self.load_outlet_height,
                *self._each("outlet_heights", ports, 0, "inlets"),
            ]
        )
        if len(self.coil_conductance) not in ((0,) if self.coil_ua is not None else (0, coils)):
            raise InputError(
                "give either coil_ua, or one coil_conductance for each coil.", "coil_conductance"
            )
        if coils and self.coil_ua is None and not len(self.coil_conductance):
            raise InputError("a coil needs coil_ua, its conductance in W/K.", "coil_inlets")
        self.coil_first = self._nodes(self._each("coil_inlet_height", coils, 0.3, "coil_inlets"))
        self.coil_last = self._nodes(self._each("coil_outlet_height", coils, 0, "coil_inlets"))
        self.coil_node_ua = self._each("coil_ua", coils, 0, "coil_inlets") / (
            abs(self.coil_last - self.coil_first) + 1
        )
        self.coil_effectiveness = np.zeros(coils)
        self.sensor_node = self._nodes(() if self.sensor_heights is None else self.sensor_heights)
        self.sensors[:] = self.temps[self.sensor_node]
        # Heat that enters low down rises through many nodes, which one round of mixing does not capture.
        low = (self.inlet_node >= self.nodes / 2) & [
            self.context.given("source_inlet"),
            False,
            *[True] * ports,
        ]
        self.stirs = 6 if low.any() else 3 if coils or self.heaters else 1
        self.flushed = FLUSHED if self.stirs == 1 else 0.0
        self.is_heated = False
        self.plain = not (ports or coils or self.stratifier)
        self.per_node = 1 / self.nodes
        self.per_turnover = max(1.0, self.nodes / 10) ** 1.5 / TURNOVER * (2 if self.stratifier else 1)
        self.relief = math.inf if self.temp_relief is None else self.temp_relief
        self.temp_boil, self.temp_freeze = float(self.content.temp_boil), float(self.content.temp_freeze)
        self.boiling_time = self.freezing_time = 0.0
        self.factored_dt = self.factored_source = self.factored_load = self.throughput = 0.0
        self.hold = self.per_second = self.smooth = self.closing = 0.0
        work = np.zeros((13, self.nodes))
        self.before, self.supply, self.inflow, self.outflow, self.coupling, self.ratio = work[:6]
        self.from_outer, self.from_inner, self.pivot, self.sums, self.counts, self.stirring = work[6:12]
        self.venting = work[12]
        self.shifts = np.zeros(self.nodes + 1)
