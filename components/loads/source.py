"""A stream from outside the system."""

from trnlite import Clock, Component, Fluid, Input, Outlet, Parameter


class FluidSource(Component):
    """Sends out a stream of a given flow and temperature. A flow below zero is an error."""

    flow = Input("kg/s", min=0, doc="Mass flow")
    temp = Input("degC", min=-273.15, doc="Temperature")
    fluid = Parameter(kind=Fluid, default="water", doc="Fluid of the stream")
    outlet = Outlet(fluid="fluid", doc="The stream")

    def step(self, clock: Clock) -> None:
        if self.flow < -1e-9:
            raise ValueError("its flow is negative. Write max(0, ...) around a signal that can be")
        self.outlet.flow, self.outlet.temp = self.flow if self.flow > 0.0 else 0.0, self.temp
