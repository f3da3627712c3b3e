"""Tracking concentrators, and an engine that turns their heat into electricity."""

import math

from trnlite import Clock, Component, Inlet, Input, InputError, Outlet, Output, Parameter, State

from ..common.sub_steps import near_threshold
from ..physics.cells import share
from ..weather.bundles import Irradiance
from .construction import KELVIN, radiation
from .rating import incidence_modifier


class Concentrator(Component):
    """A trough, a tower's field or a dish: mirrors that bring the beam to a hot receiver.

        q = optical_efficiency K beam signal - (u_value (T - T_air) + emittance sigma (T⁴ - T_air⁴)) / concentration

    per m² of aperture. Feed it from a Surface that tracks on one axis (trough) or two (dish, or a tower whose cosine
    loss is in the optical efficiency). The receiver is held at temp_receiver, and gives heat only when q is positive;
    or it heats a stream, and is at that stream's mean temperature. Without flow it is defocused.

    Limits: there is no heat capacity, warm-up or end loss; ParabolicTrough and LinearFresnel have those. A tower's
    field has one optical efficiency for all positions of the sun.

    Source: an optical gain less a loss at the fluid's mean temperature is as in TESPy (ParabolicTrough), whose loss
    is a polynomial. The loss by convection and radiation from the receiver's area is ours.
    """

    area = Parameter("m2", above=0, doc="Aperture of the mirrors")
    optical_efficiency = Parameter(min=0, max=1, doc="Share of the beam that is absorbed")
    concentration = Parameter(
        min=1, max=46000, hint="The sun's size allows no more.", doc="Aperture over the receiver's area"
    )
    emittance = Parameter(min=0, max=1, doc="Of the receiver")
    u_value = Parameter("W/(m2 K)", default=0, min=0, doc="Convective loss, per m² of receiver")
    b0 = Parameter(default=0, min=0, max=1, doc="Incidence modifier coefficient")
    irradiance = Input(Irradiance, doc="Sunlight on the tracking aperture")
    temp_air = Input("degC", doc="Temperature of the air")
    temp_receiver = Input("degC", default=None, doc="Working temperature, in place of a stream")
    signal = Input("1", default=1, min=0, max=1, doc="Share of the mirrors that are in focus")
    inlet = Inlet(optional=True, doc="Fluid to heat")

    outlet = Outlet(of="inlet", doc="Heated fluid")
    heat = Output("W", doc="Useful heat")
    absorbed = Output("W", energy="in", doc="Light absorbed while it works")
    loss = Output("W", energy="out", doc="Heat lost by the receiver")
    handed_on = Output("W", energy="out", record=False, doc="The useful heat, when there is no stream")
    surplus = State(
        "W", record=False, doc="Absorbed light less the loss at temp_receiver, in the step before"
    )

    def setup(self) -> None:
        if self.context.given("temp_receiver") == self.context.given("inlet"):
            raise InputError("give either temp_receiver or an inlet.")
        self.closer = near_threshold(self.context.timeline.step) / 3

    def conductance(self, temp: float) -> float:
        """The receiver's loss conductance in W/K at a temperature."""
        film = self.u_value + self.emittance * radiation(temp + KELVIN, self.temp_air + KELVIN)
        return self.area * film / self.concentration + 1e-9

    def step(self, clock: Clock) -> None:
        light, rate, temp = self.irradiance, self.inlet.flow * self.inlet.cp, self.inlet.temp
        absorbed = self.area * self.optical_efficiency * share(self.signal) * max(light.beam, 0.0)
        absorbed *= incidence_modifier(abs(light.incidence), self.b0, 0.0)
        heat = self.handed_on = 0.0
        if self.temp_receiver is not None:
            loss = self.conductance(self.temp_receiver) * (self.temp_receiver - self.temp_air)
            heat = self.handed_on = max(absorbed - loss, 0.0)
            if absorbed > 0.0 and abs(absorbed - loss) < max(abs(absorbed - loss - self.surplus), loss):
                clock.limit(self.closer)
            self.surplus = absorbed - loss
        elif rate > 1e-12:
            low, high = min(temp, self.temp_air), max(temp, 6000.0)
            for _ in range(48):  # bisection on the mean temperature
                mean = 0.5 * (low + high)
                ua = self.conductance(mean)
                heat = -rate * math.expm1(-ua / rate) * (absorbed / ua + self.temp_air - temp)
                low, high = (mean, high) if absorbed - heat > ua * (mean - self.temp_air) else (low, mean)
        self.heat, self.absorbed = heat, absorbed if heat != 0.0 else 0.0
        self.loss, self.outlet.temp = self.absorbed - heat, temp + heat / rate if rate > 1e-12 else temp


class HeatEngine(Component):
    """A turbine or Stirling engine that reaches a fixed share of Carnot's efficiency.

        power = min(carnot_share (1 - T_cold / T_hot) heat, rated_power)

    with temperatures in kelvin.

    Limits: it has no part-load curve and no start-up. Heat beyond what rated_power needs is rejected.

    Source: Carnot's efficiency is from OpenStax College Physics (example 15.4), as in its Scilab companion. Taking a
    fixed share of it is ours, and carnot_share must come from the machine's rated point.
    """

    carnot_share = Parameter(min=0, max=1, doc="Efficiency relative to Carnot's")
    rated_power = Parameter("W", default=None, above=0, doc="Greatest output; unlimited if unset")
    heat = Input("W", energy="in", doc="Heat supplied")
    temp_hot = Input("degC", min=-200, doc="Temperature at which it is supplied")
    temp_cold = Input("degC", default=40, min=-200, doc="Temperature at which heat is rejected")
    power = Output("W", energy="out", doc="Electric power")
    rejected = Output("W", energy="out", doc="Heat rejected")

    def step(self, clock: Clock) -> None:
        carnot = max(1.0 - (self.temp_cold + KELVIN) / (self.temp_hot + KELVIN), 0.0)
        power = self.carnot_share * carnot * max(self.heat, 0.0)
        self.power = power if self.rated_power is None else min(power, self.rated_power)
        self.rejected = self.heat - self.power
