"""Small components of the kind that users write, for testing the framework."""

import math

from trnlite import Component, Inlet, Input, Outlet, Output, Parameter, State


class Radiator(Component):
    """Gives a stream's heat to a room."""

    ua = Parameter("W/K", min=0, doc="Conductance to the room")
    temp_room = Input("degC", default=20)
    inlet = Inlet()
    outlet = Outlet(of="inlet")
    heat = Output("W")
    delivered = State("J", initial=0)

    def effectiveness(self, capacity_rate):
        return 1 - math.exp(-self.ua / capacity_rate) if capacity_rate > 0 else 0.0

    def step(self, clock):
        rate = self.inlet.flow * self.inlet.cp
        drop = self.effectiveness(rate) * (self.inlet.temp - self.temp_room)
        self.outlet.temp = self.inlet.temp - drop
        self.heat = rate * drop
        self.delivered += self.heat * clock.dt


class Pass(Component):
    """Gives out what it takes in."""

    x = Input(None)
    y = Output(None)

    def step(self, clock):
        self.y = self.x


HOT = {"temp": 60, "flow": 0.1}
RADIATED = 419 * 40 * (1 - math.exp(-100 / 419))
"""The heat in W of ``Radiator(ua=100, inlet=HOT)``."""
