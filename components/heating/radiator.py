"""A radiator, from its rating."""

import math

from trnlite import Clock, Component, Inlet, Input, Outlet, Output, Parameter, State

from ..common.unit_warnings import doubt_bare, doubt_watts
from ..physics.emitters import check_design, share_given, transfer_units

STEEL_CP = 500.0
"""Specific heat of a radiator's metal, in J/(kg K)."""
LEAST_EXCESS = 0.1
"""K within which the conductance stays as it is. The power law has a cusp at zero, on which a loop cannot settle."""


class Radiator(Component):
    """A radiator or convector rated to EN 442, or all those of a house as one.

    Each part of it gives heat in proportion to its excess θ over the room, to the power n. Along the water's path:

        m cp dθ/dx = -K θ^n,    θ_out^(1-n) = θ_in^(1-n) + (n - 1) K / (m cp)

    K is such that it gives rated_heat at the rated temperatures. This holds at any flow: the return is never colder
    than the room. Near the rated flow it is within 1 % of the usual rated_heat (θ_log / θ_log,rated)^n. Water colder
    than the room takes heat by the same law, without condensation. Within 0.1 K of the room the law is linear.

    With water_volume or dry_mass it has one heat capacity, at the excess that would give its output if it were
    uniform. The return's excess keeps its steady ratio to that one, so a cold radiator returns cold water, and a warm
    one goes on heating after the flow stops. Steel panels hold about 6 L and 25 kg for each rated kW.

    Limits: the room has one temperature, so radiation and convection are not told apart. The way in which the pipes
    are connected, and a cover or a niche, have no effect.

    Source: the rating of EN 442 and the law along the water's path are as in Modelica Buildings (RadiatorEN442_2),
    which cuts the path into elements and has both an air and a radiant temperature. The closed form and the single
    heat capacity are ours.
    """

    rated_heat = Parameter("W", above=0, doc="Output at the rated temperatures")
    exponent = Parameter(default=1.3, min=1, max=2, doc="Exponent n of the data sheet")
    rated_supply = Parameter("degC", default=75, doc="Supply temperature of the rating")
    rated_return = Parameter("degC", default=65, doc="Return temperature of the rating")
    rated_room = Parameter("degC", default=20, doc="Room temperature of the rating")
    water_volume = Parameter("m3", default=0, min=0, doc="Water that it holds")
    dry_mass = Parameter("kg", default=0, min=0, doc="Mass of its metal")
    temp_initial = Parameter("degC", default=20, above=-273.15, doc="Start temperature")
    temp_room = Input("degC", default=20, doc="Temperature of the room")
    inlet = Inlet(doc="Supply")

    outlet = Outlet(of="inlet", doc="Return")
    heat = Output("W", energy="out", doc="Heat given to the room")
    heat_from_fluid = Output("W", doc="Heat taken from the stream")
    energy = State("J", energy="stored", record=False, doc="Heat held, above 0 °C")

    def setup(self) -> None:
        doubt_watts(self, "rated_heat", 100)
        doubt_bare(self, "water_volume", 1, "m3", "L")
        check_design(self.rated_supply, self.rated_return, self.rated_room, "rated_return")
        supply, back = self.rated_supply - self.rated_room, self.rated_return - self.rated_room
        self.coefficient = self.rated_heat / (supply - back) * transfer_units(supply, back, self.exponent)
        fluid = self.inlet.fluid
        self.capacity = float(self.water_volume * fluid.density * fluid.cp + self.dry_mass * STEEL_CP)
        self.energy = self.capacity * self.temp_initial

    def conductance(self, excess: float) -> float:
        """The output over the excess, in W/K, if the whole radiator had that excess."""
        return self.coefficient * math.pow(max(abs(excess), LEAST_EXCESS), self.exponent - 1.0)

    def step(self, clock: Clock) -> None:
        rate, excess = self.inlet.flow * self.inlet.cp, self.inlet.temp - self.temp_room
        given, at_inlet = 1.0, 1.0
        if rate > 1e-12:
            at_inlet = self.conductance(excess)
            given = share_given(at_inlet / rate, self.exponent)
        self.heat = self.heat_from_fluid = rate * given * excess
        self.outlet.temp = self.inlet.temp - given * excess
        if self.capacity == 0.0:
            return
        # The excess closes in on its steady value along the chord of the output between the two.
        uniform = math.pow(rate * given / at_inlet, 1.0 / self.exponent) if rate > 1e-12 else 0.0
        returned = (1.0 - given) / uniform if uniform > 0.0 else 0.0
        start = self.energy / self.capacity - self.temp_room
        gap, at_start = start - uniform * excess, self.conductance(start)
        chord = (at_start * start - self.heat) / gap if abs(gap) > 1e-4 else self.exponent * at_start
        decay = (rate * returned + chord) * clock.dt / self.capacity
        closed = -math.expm1(-decay)
        mean_gap = gap * closed / decay
        self.heat += chord * mean_gap
        self.heat_from_fluid -= rate * returned * mean_gap
        self.outlet.temp += returned * mean_gap if rate > 1e-12 else mean_gap
        self.energy -= self.capacity * gap * closed
