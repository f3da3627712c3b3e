"""Tees and valves that join and split streams."""

from trnlite import Clock, Component, Inlet, Input, InputError, Outlet, Output, Parameter


class Mixer(Component):
    """Joins streams of one fluid.

        T_out = Σ m T / Σ m

    Without flow the outlet has the temperature of the first inlet.
    """

    balanced = True
    inlets = Inlet(many=True, doc="Streams to join")
    outlet = Outlet(fluid_of="inlets", doc="The joined stream")

    def setup(self) -> None:
        if not self.inlets:
            raise InputError("inlets is empty. List the outlets that feed it.", "inlets")

    def step(self, clock: Clock) -> None:
        flow, excess, first = 0.0, 0.0, self.inlets[0].temp
        for inlet in self.inlets:
            flow += inlet.flow
            excess += inlet.flow * (inlet.temp - first)
        self.outlet.flow, self.outlet.temp = flow, first + excess / flow if flow > 0.0 else first


class Diverter(Component):
    """Sends a share of a stream down a branch, and the rest straight on."""

    balanced = True
    signal = Input("1", min=0, max=1, doc="Share that takes the branch, from 0 to 1")
    inlet = Inlet(doc="Stream to split")
    outlet = Outlet(fluid_of="inlet", doc="What goes straight on")
    branch = Outlet(fluid_of="inlet", doc="What is diverted")

    def step(self, clock: Clock) -> None:
        share = 0.0 if self.signal < 0.0 else self.signal if self.signal < 1.0 else 1.0
        self.branch.flow, self.outlet.flow = share * self.inlet.flow, (1.0 - share) * self.inlet.flow
        self.branch.temp = self.outlet.temp = self.inlet.temp


def tempering_share(temp_cold: float, temp_hot: float, setpoint: float) -> float:
    """The share of hot water in a blend that reaches the set point, or comes as near as it can."""
    if temp_cold >= setpoint:
        return 0.0
    return (setpoint - temp_cold) / (temp_hot - temp_cold) if temp_hot > setpoint else 1.0


class TemperingValve(Component):
    """Sends just enough mains water through a tank that, mixed again, the draw is at its set point.

        share = (setpoint - T_in) / (temp_hot - T_in)

    All of it goes through a tank that is below the set point, and none if the mains water is warm enough
    already. Join the tank's outlet and the bypass with a Mixer.
    """

    balanced = True
    setpoint = Input("degC", doc="Temperature to deliver")
    temp_hot = Input("degC", doc="Temperature of the water that leaves the tank")
    inlet = Inlet(doc="Mains water")

    to_tank = Outlet(fluid_of="inlet", doc="What goes through the tank")
    bypass = Outlet(fluid_of="inlet", doc="What goes round it")
    share = Output("1", doc="Share that goes through the tank")
    unmet = Output("W", doc="Heat that is lacking to reach the set point")

    def step(self, clock: Clock) -> None:
        flow, temp = self.inlet.flow, self.inlet.temp
        self.share = tempering_share(temp, self.temp_hot, self.setpoint)
        self.to_tank.flow, self.bypass.flow = self.share * flow, (1.0 - self.share) * flow
        self.to_tank.temp = self.bypass.temp = temp
        short = self.setpoint - self.temp_hot
        self.unmet = self.to_tank.flow * self.inlet.cp * short if short > 0.0 else 0.0


class Relief(Component):
    """Holds a stream down to a temperature, as a heat dump or a relief valve does, and counts the heat thrown away.

    The flow stays the same: fluid that a real valve would blow off is not followed.
    """

    temp_limit = Parameter("degC", doc="Highest temperature that it lets through")
    inlet = Inlet(doc="Stream to limit")
    outlet = Outlet(of="inlet", doc="The stream, no hotter than the limit")
    dumped = Output("W", energy="out", doc="Heat thrown away")

    def step(self, clock: Clock) -> None:
        excess = max(self.inlet.temp - self.temp_limit, 0.0)
        self.outlet.temp, self.dumped = self.inlet.temp - excess, self.inlet.flow * self.inlet.cp * excess
