"""Natural circulation between a collector and a tank."""

import math

from trnlite import Clock, Component, Fluid, Inlet, Input, InputError, Outlet, Output, Parameter, Switch
from trnlite.toolkit import pipe_drop

from ..common.sub_steps import near_threshold
from ..physics.water import water_density, water_viscosity

GRAVITY = 9.81
GUESSED_LOSS = 1.5e-4
"""A collector's loss conductance over cp, in kg/s for each metre of riser. It only speeds up convergence."""
FREE_CALLS, MOST_CALLS = 12, 60
"""After the first count of calls in a step the flow is closed in on by halving, and after the second it is held."""


class Thermosiphon(Component):
    """The two pipes between a collector and a tank, with the flow at which buoyancy equals friction.

        g (rho_down H_bottom + rho_tank (H_top - H_bottom) - rho_collector H_c - rho_up (H_top - H_c)) = friction

    Heights count from the collector's inlet. H_c is its outlet, and H_bottom and H_top are the tank's two ports.
    Friction is Darcy's, in the collector's risers and in the pipes with their fittings. Water's density and viscosity
    follow its temperature; another fluid has its own viscosity and the given expansion.

    At night a warm tank above cold pipes drives the loop backward, and loses heat through the collector. To allow
    that, turn off check_valve and wire the reverse streams to a further port of the tank, with its inlet at the
    bottom. The pipes' cooling counts toward buoyancy only then, since it is the cause; forward it is small beside the
    collector's rise. In reverse the supply pipe is taken to be at the air's temperature, and the flow ends when the
    sun warms the collector past the tank's bottom.

    The flow is far from linear in the sunlight, so it asks for quarters of a long step while water moves or the
    collector is warm.

    Limits: the collector's temperature is taken to rise evenly, and all risers carry the same flow. The pipes lose
    heat to the air, and hold none. The flow has no inertia, and friction is that of fully developed flow.

    Source: the friction factor is that of Network. From 1 to 140 °C, water's density is within 0.2 % of CoolProp's,
    and its viscosity within 2 %. The balance of pressure around the loop is ours, and was not checked against a text.
    """

    collector_height = Parameter("m", min=0, doc="Of the collector's outlet above its inlet")
    tank_bottom_height = Parameter("m", doc="Of the tank's supply port above the collector's inlet")
    tank_top_height = Parameter("m", doc="Of the tank's return port above the collector's inlet")
    risers = Parameter(kind=int, min=1, doc="Parallel tubes in the collector")
    riser_length = Parameter("m", above=0, doc="Length of each")
    riser_bore = Parameter("m", above=0, doc="Inner diameter of each")
    pipe_length = Parameter("m", min=0, doc="Length of both pipes together")
    pipe_bore = Parameter("m", above=0, doc="Their inner diameter")
    k = Parameter(default=10, min=0, doc="Summed loss coefficient of the fittings, at the pipes' speed")
    loss_per_length = Parameter("W/(m K)", default=0, min=0, doc="Loss conductance of a metre of pipe")
    laminar = Parameter(kind=bool, default=False, doc="Whether friction is laminar at any Reynolds number")
    check_valve = Parameter(kind=bool, default=True, doc="Whether reverse flow is blocked")
    fluid = Parameter(kind=Fluid, default=None, doc="Fluid of the loop; water if unset")
    expansion = Parameter(
        "1/K", default=None, above=0, max=0.01, doc="Its volume expansion, if it is not water"
    )

    temp_tank = Input("degC", many=True, doc='Temperatures between the two ports, such as "tank.temp_nodes"')
    temp_air = Input("degC", default=20, doc="Temperature around the pipes")
    from_tank = Inlet(doc="The tank's supply")
    from_collector = Inlet(doc="The collector's outlet")
    reverse_from_tank = Inlet(optional=True, doc="What leaves the tank's top in reverse flow")

    to_collector = Outlet(fluid="fluid", fluid_of="from_tank", doc="Stream into the collector, either way")
    to_tank = Outlet(fluid_of="from_collector", doc="Return to the tank")
    reverse_to_tank = Outlet(fluid_of="from_collector", doc="What enters the tank's bottom in reverse flow")
    flow = Output("kg/s", doc="Flow of the loop; negative in reverse")
    pressure = Output("Pa", doc="Buoyancy that drives it")
    loss = Output("W", energy="out", doc="Heat lost by the pipes")
    backward = Switch(doc="Whether the loop leans toward reverse flow")

    def setup(self) -> None:
        if self.tank_top_height < self.tank_bottom_height:
            raise InputError("tank_top_height is below tank_bottom_height.", "tank_top_height")
        if self.check_valve == self.context.given("reverse_from_tank"):
            raise InputError(
                "reverse flow needs both check_valve = false and reverse_from_tank.", "check_valve"
            )
        if self.expansion is None and self.to_collector.fluid.temp_freeze < 0:
            raise InputError('an antifreeze needs its expansion, such as "0.0006 1/K".', "fluid")
        if not len(self.temp_tank):
            raise InputError("temp_tank is empty.", "temp_tank")
        self.viscosity = float(self.to_collector.fluid.viscosity)
        self.softening = self.first_guess = GUESSED_LOSS * self.risers * self.riser_length
        self.known_time = self.known_dt = self.last_change = self.chosen = self.pull = self.stride = 0.0
        self.known_backward, self.calls = False, 0
        self.pipe_flow = 0.5 * self.loss_per_length * self.pipe_length / self.to_collector.cp
        self.tank_density, self.closer = 0.0, near_threshold(self.context.timeline.step)
        narrowness = (
            self.riser_length / (self.risers * self.riser_bore**4) + self.pipe_length / self.pipe_bore**4
        )
        self.poiseuille = 128 / math.pi * narrowness

    def density(self, temp: float) -> float:
        """The fluid's density in kg/m³."""
        if self.expansion is None:
            return water_density(temp)
        return self.to_collector.density * (1.0 - self.expansion * (temp - 40.0))

    def cooled(self, temp: float, flow: float, part: float) -> float:
        """The temperature of ``flow`` after a part of one pipe's length."""
        if self.pipe_flow == 0.0:
            return temp
        kept = math.exp(-part * self.pipe_flow / flow) if flow > 0.0 else 0.0
        return float(self.temp_air + (temp - self.temp_air) * kept)

    def feed(self, flow: float) -> float:
        """The temperature that reaches the collector."""
        return self.cooled(self.reverse_from_tank.temp if self.backward else self.from_tank.temp, flow, 1.0)

    def buoyancy(self, down: float, collector: float, up: float) -> float:
        """The forward drive in Pa, with these temperatures in the supply pipe, the collector and the return pipe."""
        low, high, rise = self.tank_bottom_height, self.tank_top_height, self.collector_height
        falling = self.density(down) * low + self.tank_density * (high - low)
        return GRAVITY * (falling - self.density(collector) * rise - self.density(up) * (high - rise))

    def approach(self, flow: float) -> float:
        """A guess at the share of the way to stagnation that the collector takes ``flow``."""
        return -math.expm1(-self.softening / flow) if flow > 0.0 else 1.0

    def surplus(self, flow: float, still: float) -> float:
        """Buoyancy less friction at ``flow``, if the collector would stagnate at ``still``."""
        entering = self.feed(flow)
        leaving = entering + (still - entering) * self.approach(flow)
        if self.backward:
            # Water that is heated on its way down rises again within the collector, and mixes it.
            mean, up = (
                max(0.5 * (entering + self.from_collector.temp), self.from_collector.temp),
                self.cooled(self.reverse_from_tank.temp, flow, 0.5),
            )
            self.pressure = -self.buoyancy(self.temp_air, mean, up)
        else:
            mean = 0.5 * (self.from_tank.temp + leaving)
            self.pressure = self.buoyancy(self.from_tank.temp, mean, leaving)
        density, viscosity = (
            self.to_collector.density,
            water_viscosity(mean) if self.expansion is None else self.viscosity,
        )
        friction = pipe_drop(flow, 0.0, self.pipe_bore, self.k, 0.0, density, viscosity)
        if self.laminar:
            return float(self.pressure - friction - self.poiseuille * flow * viscosity / density)
        friction += pipe_drop(
            flow / self.risers, self.riser_length, self.riser_bore, 0.0, 0.0, density, viscosity
        )
        return float(
            self.pressure
            - friction
            - pipe_drop(flow, self.pipe_length, self.pipe_bore, 0.0, 0.0, density, viscosity)
        )

    def find_flow(self) -> float:
        """The flow at which the surplus is zero. The collector's answer to a new flow is foreseen from its last."""
        last = self.from_collector.flow
        entering = self.feed(last)
        still = entering + (self.from_collector.temp - entering) / self.approach(last)
        low, high, flow, earlier = 0.0, math.inf, max(last, 0.01 * self.first_guess), 0.0
        earlier_surplus = self.surplus(0.0, still)
        if earlier_surplus <= 0.0:
            return 0.0
        for turn in range(100):
            surplus = self.surplus(flow, still)
            low, high = (flow, high) if surplus > 0.0 else (low, flow)
            after = flow * (1.001 if surplus > 0.0 else 0.999)
            if turn > 0 and surplus != earlier_surplus:
                after = flow - surplus * (flow - earlier) / (surplus - earlier_surplus)
            if abs(after - flow) < 1e-10 * self.first_guess or surplus == 0.0:
                break
            earlier, earlier_surplus = flow, surplus
            flow = after if low < after < min(high, 10 * flow) else 0.5 * (low + min(high, 5 * flow))
        return float(flow)

    def steadied(self, flow: float) -> float:
        """Close in on the flow where buoyancy starts or stops it, and iteration would jump to and fro."""
        self.calls += 1
        pull = flow - self.chosen
        if self.calls > FREE_CALLS:
            self.stride = 0.5 * self.stride if pull * self.pull < 0.0 else min(1.3 * self.stride, 1.0)
        self.pull = pull
        if self.calls <= MOST_CALLS:
            self.chosen = flow if self.stride == 1.0 else self.chosen + self.stride * pull
        return self.chosen

    def step(self, clock: Clock) -> None:
        self.tank_density = 0.0
        for temp in self.temp_tank:
            self.tank_density += self.density(temp) / len(self.temp_tank)
        flow = self.find_flow()
        change = flow - self.from_collector.flow
        if clock.time != self.known_time or clock.dt != self.known_dt or self.backward != self.known_backward:
            self.known_time, self.known_dt, self.known_backward = clock.time, clock.dt, self.backward
            self.softening, self.calls, self.stride = self.first_guess, 0, 1.0
        elif (
            self.softening > 0.05 * self.first_guess
            and change * self.last_change < -0.3 * self.last_change**2
            and self.softening > 0.3 * (flow + self.from_collector.flow)
        ):
            self.softening *= 0.5  # it overshoots, so the collector answers more strongly than was guessed
        self.last_change, flow = change, self.steadied(flow)
        source = self.reverse_from_tank.temp if self.backward else self.from_tank.temp
        self.to_collector.flow, self.to_collector.temp = flow, self.feed(flow)
        self.to_tank.flow, self.reverse_to_tank.flow = (0.0, flow) if self.backward else (flow, 0.0)
        self.to_tank.temp = self.reverse_to_tank.temp = self.cooled(self.from_collector.temp, flow, 1.0)
        self.flow, self.pressure = -flow if self.backward else flow, max(self.pressure, 0.0)
        drop = source - self.to_collector.temp + self.from_collector.temp - self.to_tank.temp
        self.loss = flow * self.to_collector.cp * drop
        if flow > 0.0 or self.from_collector.temp > self.temp_air + 1.0:
            clock.limit(self.closer)

    def switch(self, clock: Clock) -> None:
        if not self.check_valve:
            warm = self.from_collector.temp > self.from_tank.temp
            if self.flow == 0.0:
                self.backward = not warm
            elif warm and self.from_collector.temp > self.to_collector.temp:
                self.backward = False
