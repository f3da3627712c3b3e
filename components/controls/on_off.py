"""On/off controllers with a dead band."""

import math

from trnlite import Clock, Component, Input, InputError, Output, Parameter, Switch

from ..common.sub_steps import near_threshold

MARGINAL, LATE = 0.1, 0.25
"""If a pump stops, and starts, below these shares of its usual dT, the moment of switching hardly matters."""
DECISIVE = 0.5
"""Above this share the moment decides much of its yield, and it looks three times as closely."""
MEMORY = 100 * 3600.0
"""Seconds over which the usual dT, and the share of the time that it runs, are taken."""
SELDOM, RARELY = 0.12, 0.08
"""The same two limits for the share of the time that it has lately run. Brief peaks of the sun then start it."""
PEAK = 0.4
"""Such a peak may lift dT by this share of on_above over its mean in a long step."""
REACH = 3.0
"""A limit is near if dT would reach it in this many steps. The sun gathers pace as it rises."""
NEAR = 0.01
"""A thermostat switches within this share of its dead band from where it should."""
BRISK = 3 * 3600.0
"""Seconds from one start to the next, below which a thermostat's early and late switches make up for each other."""


class DifferentialController(Component):
    """Runs a pump while a collector is warmer than a tank.

    With dT = temp_hot - temp_cold, it turns on when dT > on_above, and stays on while dT > off_below. It is held off
    from when temp_watched reaches high_limit until that has fallen by high_limit_band.

    It decides on the converged means of a step, which is then solved again. If running the pump takes away the reason
    to run it, a real pump cycles. The signal is then the share of the time at which dT just stays at off_below, and
    those steps are counted. A collector that stands dT above the tank without flow gains A a1 dT once the pump runs,
    so there is no cycling if

        on_above / off_below >= m cp / (A a1)

    If it starts or stops at a notable share of the dT at which it usually runs, or if it seldom runs, the moment of
    switching matters to the yield. It then asks for quarters of a long step while it runs, and when dT is near
    on_above. Where the moment matters most, as with an unglazed collector, it asks for twelfths.

    Limits: the sensors have no lag and no error, and there is no least running time. The single starts of a cycling
    pump are not resolved.

    Source: the rule is that of the EnergyPlus Engineering Reference ("Differential Thermostat"), and the high limit
    is its "High Temperature Turn Off" with a dead band added. The treatment of cycling is ours.
    """

    temp_hot = Input("degC", doc="Temperature of the source, such as a collector's outlet")
    temp_cold = Input("degC", doc="Temperature of the store")
    on_above = Input("K", default=8, doc="Difference that turns it on")
    off_below = Input("K", default=0.5, doc="Difference that turns it off")
    temp_watched = Input("degC", default=None, doc="Temperature that high_limit guards; temp_cold if unset")
    high_limit = Input("degC", default=None, doc="Temperature at which it is held off")
    high_limit_band = Parameter("K", default=0, min=0, doc="Fall below high_limit that releases it")
    initially_on = Parameter(kind=bool, default=False, doc="State before the first step")

    signal = Output("1", doc="1 when on, and over a longer time the share that it is on")
    on = Switch(initial="initially_on", doc="Whether it is on")
    held = Switch(doc="Whether the high limit holds it off")

    def setup(self) -> None:
        if self.on_above < self.off_below:
            raise InputError("on_above must be at least off_below. Are they the wrong way round?", "on_above")
        if self.context.given("temp_watched") and not self.context.given("high_limit"):
            self.context.warn("temp_watched has no effect without high_limit.")
        self.whole_step = float(self.context.timeline.step)
        self.closer, self.was_on = near_threshold(self.whole_step), float(self.initially_on)
        self.busy = self.usual = self.run_time = self.earlier = self.near = self.longest = 0.0
        self.difference = self.gap = self.stop = self.start = self.start_share = 0.0

    def step(self, clock: Clock) -> None:
        self.signal = 1.0 if self.on else 0.0
        if self.longest > 0.0 and (self.on or self.near > 0.0 or self.signal != self.was_on):
            clock.limit(self.longest)

    def commit(self, clock: Clock) -> None:
        """Follow the usual dT while running, and foresee at a step's end whether the next comes near a limit.

        It works from what ``switch`` noted, since inputs read here would have ``step`` called whenever they move.
        """
        if self.closer == math.inf:
            return
        difference, on = self.difference, 1.0 if self.on else 0.0
        if self.on:
            self.run_time = min(self.run_time, MEMORY) + clock.dt
            self.usual += (difference - self.usual) * clock.dt / self.run_time
        self.busy += (on - self.busy) * min(clock.dt * (1 / MEMORY), 1.0)
        if on > self.was_on:  # what dT would have been with flow, had it started at on_above exactly
            self.start += 0.2 * (self.start_share * difference - self.start)
        matters = self.stop > MARGINAL * self.usual or self.start > LATE * self.usual or self.busy < SELDOM
        decides = max(self.stop, self.start) > DECISIVE * self.usual or self.busy < RARELY
        self.longest = self.closer / 3 if decides else self.closer if matters else 0.0
        if on != self.was_on:  # dT jumps when the flow starts or stops
            self.earlier, self.was_on = difference, on
        if clock.time + 1e-3 - self.whole_step * int((clock.time + 1e-3) / self.whole_step) < 2e-3:
            closing = self.earlier - difference if self.on else difference - self.earlier
            reach = max(REACH * closing, PEAK * (difference + self.gap) if decides else 0.0)
            self.earlier, self.near = difference, 1.0 if 0.0 < self.gap < reach else 0.0

    def switch(self, clock: Clock) -> None:
        held = False
        if not self.on and self.temp_hot - self.temp_cold > max(self.on_above, 0.0):
            self.start_share = self.on_above / (self.temp_hot - self.temp_cold)
        if self.high_limit is not None:
            watched = self.temp_cold if self.temp_watched is None else self.temp_watched
            held = watched >= self.high_limit - (self.high_limit_band if self.held else 0.0)
        self.on = not held and self.temp_hot - self.temp_cold > (self.off_below if self.on else self.on_above)
        self.held = held and self.high_limit_band > 0.0
        self.difference = self.temp_hot - self.temp_cold
        self.gap = self.difference - self.off_below if self.on else self.on_above - self.difference
        self.stop = self.off_below


class Thermostat(Component):
    """Calls for heating, or for cooling, around a set point.

    Heating turns on below setpoint - dead_band and off at setpoint. Cooling turns on above setpoint + dead_band
    and off at setpoint. It decides on the converged means of a step, which is then solved again. As the temperature
    nears either limit it asks for sub-steps, so that it switches within a hundredth of the dead band. It leaves that
    out at steps under ten minutes, and while it starts more often than every three hours, since early and late
    switches then cancel.
    """

    temp = Input("degC", doc="Temperature that it senses")
    setpoint = Input("degC", doc="Temperature at which it turns off")
    dead_band = Input("K", default=2, min=0, doc="Distance from the set point at which it turns on")
    enable = Input("1", default=1, min=0, max=1, doc="Below 0.5 it is locked out, and then starts from off")
    mode = Parameter(choices=["heating", "cooling"], default="heating", doc="What it calls for")
    initially_on = Parameter(kind=bool, default=False, doc="State before the first step")

    signal = Output("1", doc="1 when on, and over a longer time the share that it is on")
    on = Switch(initial="initially_on", doc="Whether it is on")

    def setup(self) -> None:
        self.earlier = self.earlier_dt = self.was_on = 0.0
        self.since_start = self.cycle = BRISK
        self.is_coarse = bool(self.context.timeline.step >= 600)

    def step(self, clock: Clock) -> None:
        self.signal = 1.0 if self.on else 0.0
        seldom = self.is_coarse and max(self.cycle, self.since_start) >= BRISK
        if seldom and self.earlier_dt > 0.0 and self.dead_band > 0.0 and self.enable >= 0.5:
            self.approach(clock)

    def commit(self, clock: Clock) -> None:
        if self.on and self.was_on == 0.0:
            self.cycle, self.since_start = self.since_start, 0.0
        self.since_start += clock.dt
        self.earlier, self.earlier_dt, self.was_on = self.temp, clock.dt, 1.0 if self.on else 0.0

    def approach(self, clock: Clock) -> None:
        """Shorten a step in which the temperature, at its present rate, may reach the next limit."""
        sign = 1.0 if self.mode == "heating" else -1.0
        short = sign * (self.setpoint - self.temp)
        rise = sign * (self.temp - self.earlier) * 2.0 * clock.dt / (clock.dt + self.earlier_dt)
        gap, closing = (short, rise) if self.on else (self.dead_band - short, -rise)
        near = NEAR * self.dead_band
        if closing > max(gap, near):
            clock.limit(clock.dt * max(0.5 * gap + 0.25 * closing, 0.5 * near) / closing * 0.9)

    def switch(self, clock: Clock) -> None:
        short = self.setpoint - self.temp if self.mode == "heating" else self.temp - self.setpoint
        self.on = self.enable >= 0.5 and short > (0.0 if self.on else self.dead_band)
