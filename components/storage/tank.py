"""The stratified storage tank."""

import math

from trnlite import Clock
from trnlite.toolkit import Array

from ..common.risks import note_hours
from ..common.sub_steps import until_switch
from .tank_equations import TankEquations
from .tank_nodes import level_of, mix_inversions

DRIFT = 5.0
"""The change in K of the mean temperature, or of the water above a heater, in one sub-step."""
FRONT = 1.5
"""The nodes that the load's inflow may flush in one sub-step. Past two, its cold front would be smeared."""
SLIGHT = 0.02
"""Mixing that moves no node by this many K is left to the end of the step."""


class Tank(TankEquations):
    """An upright cylinder of equal, well-mixed nodes, with ports, immersed coils and heaters.

    Each node, numbered from 0 at the top, obeys

        C dT/dt = Σ inflows m cp (T_in - T) + k A/dz (T_above + T_below - 2 T) - UA (T - T_room) + Q

    C is the node's heat capacity, k A/dz its conductance to a neighbour, UA that to the room, and Q the heat of coils
    and heaters.

    Water that moves between nodes has the temperature of the node that it leaves. The equations are solved together
    for the means over the step, by the trapezoid rule, which leans toward backward Euler only as far as is needed
    never to overshoot. That conserves energy and is stable at any step and flow. Warm water under cold mixes with it.
    The tank asks for sub-steps when more than 30 % of it would flow through (less, with over ten nodes or a
    stratifier), when the load would flush more than one and a half nodes, or when it would change by more than 5 K,
    in one step. A heater asks for them so as to switch within half a kelvin of where it should.

    A coil passes its nodes in turn, each with the effectiveness 1 - exp(-UA_node / (m cp)), and holds no heat. A
    heater turns on when its thermostat falls below the set point less the dead band, and gives only the heat that
    brings the thermostat to the set point. Lists give several coils, heaters, sensors or further ports.

    Limits: few nodes smear the boundary between hot and cold water. An inflow mixes only with the node that it
    enters, so a jet that stirs the tank is not modelled. The tank holds the fluid that enters it, with constant
    properties. It neither boils nor freezes, but counts the hours when it would.

    Source: the node balance is that of the EnergyPlus Engineering Reference ("Stratified Water Thermal Tank"), with
    the same terms for flow, conduction and loss, and the same instant mixing of warm water under cold. It has no flue
    loss and no parasitic heat. The way of solving it, and the coils, are ours.
    """

    def connect(self, port: int, temp: float, rate: float) -> None:
        """Add a stream of ``rate`` W/K to the nodes' inflows and outflows."""
        node, lower = self.inlet_node[port], 0.0
        if self.stratifier:
            level = level_of(self.before, temp)
            node = int(level)
            lower = level - node
            if self.stratifier_rule == "nearest":
                # A steep ramp, since a jump would keep a loop from settling.
                lower = min(max((lower - 0.5) * 20 + 0.5, 0.0), 1.0)
        if lower > 0.0:
            self.inflow[node + 1] += lower * rate
            self.supply[node + 1] += lower * rate * temp
        self.inflow[node] += (1.0 - lower) * rate
        self.supply[node] += (1.0 - lower) * rate * temp
        self.outflow[self.outlet_node[port]] += rate

    def pass_coils(self, temps: Array, heat: Array) -> float:
        """Lead each coil's fluid through nodes at ``temps``, adding what it offers each node to ``heat``.

        Return the sum of those offers.
        """
        offered = 0.0
        for coil in range(len(self.coil_inlets)):
            inlet, first, last = self.coil_inlets[coil], self.coil_first[coil], self.coil_last[coil]
            temp, share = inlet.temp if inlet.flow > 0.0 else temps[last], self.coil_effectiveness[coil]
            for step in range(abs(last - first) + 1):
                node = first + step if last > first else first - step
                offer = share * inlet.flow * inlet.cp * temp
                heat[node] += offer
                offered += offer
                temp -= share * (temp - temps[node])
            self.coil_outlets[coil].temp = temp
            self.heat_from_coils[coil] = inlet.flow * inlet.cp * (inlet.temp - temp)
        return offered

    def solve(self) -> int:
        """``sweep`` with the heaters and the coils, whose temperatures are found by repeating it."""
        heat, offered, inverted = self.sums, math.inf, 0
        for turn in range(1000 if len(self.coil_inlets) > 0 else 1):
            for i in range(len(heat)):
                heat[i] = self.stirring[i]
            for heater in range(self.heaters):
                top, bottom = self.plume[heater], self.heater_node[heater] + 1
                for i in range(top, bottom):
                    heat[i] += self.heat_from_heaters[heater] / (bottom - top)
            # The last solution is the best first guess, unless a wild trial has spoilt it.
            guess = self.temp_nodes if turn or abs(self.temp_nodes[0]) < 1e4 else self.before
            earlier, offered = offered, self.pass_coils(guess, heat)
            if abs(offered - earlier) <= 1e-11 * abs(offered) + 1e-12:
                break
            inverted = self.sweep(heat)
        return inverted

    def advance(self) -> None:
        """Take the nodes through the step, with the heaters as they are set.

        Buoyancy mixes all through a step, not at its end. So where water flows, the heat that mixing has moved
        becomes a steady source in each node, and the step is solved again.
        """
        hold, temps, stirring = self.hold, self.temps, self.stirring
        turn, top, bottom, last = 0, 0.0, 0.0, len(temps) - 1
        while True:
            inverted = self.solve() if self.is_heated else self.sweep(stirring)
            moved = mix_inversions(temps, inverted, self.sums, self.counts, self.shifts) if inverted else 0.0
            if turn < self.stirs and self.throughput > 0.0 and moved >= SLIGHT:
                rate = hold
                if turn == 0:
                    rate += self.flushed * min(self.throughput, 4.0 * hold)
                    top, bottom = temps[0], temps[last]
                turn, share = turn + 1, 1.0 if moved > 2 * SLIGHT else moved * (1 / SLIGHT) - 1.0
                for i in range(int(self.shifts[len(temps)])):
                    stirring[i] += share * rate * self.shifts[i]
                continue
            if turn == 0:
                return
            within = temps[0] <= max(top, self.before[0]) and temps[last] >= min(bottom, self.before[last])
            share = 1.0 if within or turn > self.stirs else self.safe_share(top, bottom)
            for heater in range(self.heaters):
                self.lifted[heater] = -stirring[self.heater_node[heater]]
            for i in range(len(temps)):
                stirring[i] *= share if share < 1.0 else 0.0
            if not share < 1.0:
                return
            turn = self.stirs + 1

    def safe_share(self, top: float, bottom: float) -> float:
        """The share of the stirring that takes no node beyond the temperatures that the tank holds or meets.

        ``top`` and ``bottom`` are the ends of the column without stirring. The nodes answer linearly to it, so a
        share of it takes neither end further than that share of the way.
        """
        temps, last = self.temps, len(self.temps) - 1
        low, high = min(bottom, self.before[last]), max(top, self.before[0])
        for port in range(len(self.inlet_node)):
            stream = (
                self.source_inlet if port == 0 else self.load_inlet if port == 1 else self.inlets[port - 2]
            )
            if stream.flow > 0.0:
                low, high = min(low, stream.temp), max(high, stream.temp)
        for coil in range(len(self.coil_inlets)):
            if self.coil_inlets[coil].flow > 0.0:
                low, high = min(low, self.coil_inlets[coil].temp), max(high, self.coil_inlets[coil].temp)
        for heater in range(self.heaters):
            high += self.heat_from_heaters[heater] / self.hold
        for i in range(len(self.heat_input)):
            low += min(self.heat_input[i], 0.0) / self.hold
            high += max(self.heat_input[i], 0.0) / self.hold
        # The margins keep the share from jumping where the surroundings alone move an end.
        high += 1e-7 + self.node_ua[0] * max(self.temp_room - high, 0.0) / (self.hold + self.node_ua[0])
        low -= 1e-7 + self.node_ua[last] * max(low - self.temp_room, 0.0) / (self.hold + self.node_ua[last])
        share = (high - top) / (temps[0] - top) if temps[0] > high else 1.0
        if temps[last] < low:
            share = min(share, (bottom - low) / (bottom - temps[last]))
        return float(share)

    def relieve(self) -> float:
        """Vent the steady heat from each node that keeps it at ``temp_relief``, and return the sum in W."""
        temps, means, venting, vented = self.temps, self.temp_nodes, self.venting, 0.0
        for _ in range(200):
            greatest = 0.0
            for i in range(len(temps)):
                more = max((temps[i] - self.relief) * self.hold, -venting[i])
                venting[i] += more
                self.supply[i] -= more
                greatest = max(greatest, abs(more))
            self.advance()
            if greatest < 1e-7 * self.hold:
                break
        for i in range(len(temps)):  # what is left over, and the heat of a tank that started too hot
            vented += venting[i] + self.hold * max(temps[i] - self.relief, 0.0)
            vented += (self.outflow[i] + self.node_ua[i]) * max(means[i] - self.relief, 0.0)
            temps[i], means[i], venting[i] = min(temps[i], self.relief), min(means[i], self.relief), 0.0
        return vented

    def try_heater(self, heater: int, power: float) -> float:
        """Solve with a heater at some power, and return what its thermostat senses at the end.

        A few rounds of stirring lift a little too much of a holding heater's surplus, so that more power could leave
        its node cooler. The rise that a minute of this heat gives the whole tank is added, so that one power is right.
        """
        self.heat_from_heaters[heater], self.lifted[heater] = power, 0.0
        self.advance()
        node = self.thermostat_node[heater]
        lifted = min(max(self.lifted[heater], 0.0), power) if self.is_holding(heater) else 0.0
        return float(self.temps[node] + lifted * self.per_node / max(self.hold, self.capacity / 60.0))

    def is_holding(self, heater: int) -> bool:
        """Whether a heater begins the step at its set point."""
        return bool(self.before[self.thermostat_node[heater]] > self.heater_setpoint[heater] - SLIGHT)

    def run_heater(self, heater: int, most: float) -> float:
        """Find the power, up to ``most``, that ends the step with the thermostat at its set point.

        The nodes come solved without it. Return by how much all of it would overshoot, if it has a dead band.
        """
        node, setpoint = self.thermostat_node[heater], self.heater_setpoint[heater]
        lack = setpoint - self.temps[node]
        # Mixing spreads any surplus, so the answer is linear only below the set point. That side is tried first.
        alone = (
            lack * (self.heater_node[heater] + 1 - self.plume[heater]) / (self.pivot[node] * self.ratio[node])
        )
        power = most if self.dead_band[heater] > 0.0 else min(alone, most)
        low, high, earlier, earlier_excess, overshoot = 0.0, math.inf, 0.0, -lack, 0.0
        excess = -lack
        for trial in range(100 if power > 0.0 else 0):
            excess = self.try_heater(heater, power) - setpoint
            overshoot = max(overshoot, excess)
            if abs(excess) < 1e-10 or power == 0.0 or (power == most and excess < 0.0):
                break
            low, high = (low, power) if excess > 0.0 else (power, high)
            secant = power - excess * (power - earlier) / (excess - earlier_excess + 1e-300)
            earlier, earlier_excess = power, excess
            if lack <= 0.0:
                power = 0.0
            elif low < secant < min(high, most) and (trial < 8 or trial % 2 == 1):
                power = secant
            else:
                power = min(2.0 * power, most) if high > most else 0.5 * (low + high)
        self.heater_on[heater] = 1.0 if excess < -1e-9 else 0.0
        return overshoot

    def run_heaters(self, clock: Clock) -> None:
        """Set each heater, in turn."""
        left = 1.0
        for heater in range(self.heaters):
            node, top = self.thermostat_node[heater], self.heater_node[heater]
            while top > 0 and self.before[top - 1] < self.before[self.heater_node[heater]] + 1e-6:
                top -= 1
            # A heater that only holds its set point makes up for what its own node loses, and little of that rises.
            self.plume[heater] = self.heater_node[heater] if self.is_holding(heater) else top
            signal = self.heater_signal[heater] if len(self.heater_signal) > 0 else 1.0
            rated = self.rating[heater] * (1.0 if signal > 1.0 else signal)
            margin = self.before[node] - self.heater_setpoint[heater] + self.dead_band[heater]
            if self.heater_on[heater] > 0.0 or margin < 0.0 or self.dead_band[heater] == 0.0:
                self.heater_on[heater] = 1.0
                if rated * left > 0.0:
                    overshoot = self.run_heater(heater, rated * left)
                    if self.dead_band[heater] > 0.0:
                        clock.limit(until_switch(clock.dt, self.dead_band[heater] - margin, overshoot))
                    power = self.heat_from_heaters[heater]
                    # A heater that cycles runs at full power, however little it gives over a long step.
                    pace = rated if self.dead_band[heater] > 0.0 else power + 1e-9
                    clock.limit(DRIFT * self.capacity * (self.heater_node[heater] - top + 1) / pace)
                    left -= power / rated if self.heater_priority else 0.0
            elif rated > 0.0:
                clock.limit(until_switch(clock.dt, margin, self.before[node] - self.temps[node] - margin))
            self.heater_heat += self.heat_from_heaters[heater]

    def step(self, clock: Clock) -> None:
        source, load, means = self.source_inlet, self.load_inlet, self.temp_nodes
        source_rate, load_rate = source.flow * source.cp, load.flow * load.cp
        known = self.plain and clock.dt == self.factored_dt
        known = known and source_rate == self.factored_source and load_rate == self.factored_load
        for i in range(len(means)):
            self.before[i], self.supply[i] = self.temps[i], self.node_ua[i] * self.temp_room
        for i in range(0 if known else len(means)):
            self.inflow[i] = self.outflow[i] = self.coupling[i] = 0.0
        for port in range(len(self.inlet_node)):
            stream = source if port == 0 else load if port == 1 else self.inlets[port - 2]
            if stream.flow > 0.0 and known:
                self.supply[self.inlet_node[port]] += stream.flow * stream.cp * stream.temp
            elif stream.flow > 0.0:
                self.connect(port, stream.temp, stream.flow * stream.cp)
            elif stream.flow < -1e-9:
                raise ValueError("a stream enters the tank with a negative flow")
        for coil in range(len(self.coil_conductance)):
            spanned = abs(self.coil_last[coil] - self.coil_first[coil]) + 1
            self.coil_node_ua[coil] = max(self.coil_conductance[coil], 0.0) / spanned
        self.is_heated = self.heaters > 0
        for coil in range(len(self.coil_inlets)):
            rate = self.coil_inlets[coil].flow * self.coil_inlets[coil].cp
            self.is_heated = self.is_heated or rate > 0.0
            share = self.coil_effectiveness[coil] = (
                -math.expm1(-self.coil_node_ua[coil] / rate) if rate > 0.0 else 0.0
            )
            first, last = self.coil_first[coil], self.coil_last[coil]
            for i in range(min(first, last), max(first, last) + 1):
                self.coupling[i] += share * rate
        for i in range(len(self.heat_input)):
            self.supply[self.input_node[i]] += self.heat_input[i]
        above = 0.0 if self.temp_above is None else self.top_ua * (self.temp_above - self.temp_room)
        below = 0.0 if self.temp_below is None else self.bottom_ua * (self.temp_below - self.temp_room)
        self.supply[0] += above
        self.supply[self.nodes - 1] += below
        if not known:
            self.factorise(clock.dt)
            self.factored_dt, self.factored_source, self.factored_load = clock.dt, source_rate, load_rate
        self.heater_heat = 0.0
        for heater in range(self.heaters):
            self.heat_from_heaters[heater] = 0.0
        self.advance()
        if len(self.coil_inlets) > 0 and not self.is_heated:
            self.pass_coils(means, self.sums)  # for the outlets of coils at rest
        if self.heaters > 0:
            self.run_heaters(clock)
        self.vented = self.relieve() if max(self.temps[0], means[0]) > self.relief else 0.0

        total, held, loss = 0.0, 0.0, -above - below
        for i in range(len(means)):
            total += means[i]
            held += self.temps[i]
            loss += self.node_ua[i] * (means[i] - self.temp_room)
        held *= self.capacity
        if self.throughput > 0.0 or len(self.heat_input) > 0:
            pace = max(
                self.throughput * self.per_turnover, abs(held - self.energy) * self.per_second * (1 / DRIFT)
            )
            pace = max(pace, load_rate * self.nodes * (1 / FRONT))
            clock.limit(self.capacity * self.nodes / (pace + 1e-9))
        self.energy, self.loss = held, loss
        self.temp_top, self.temp_bottom, self.temp_mean = (
            means[0],
            means[len(means) - 1],
            total * self.per_node,
        )
        self.source_outlet.temp, self.load_outlet.temp = (
            means[self.outlet_node[0]],
            means[self.outlet_node[1]],
        )
        self.heat_from_source = source_rate * (source.temp - self.source_outlet.temp)
        self.heat_to_load = load_rate * (self.load_outlet.temp - load.temp)
        for port in range(len(self.inlets)):
            stream = self.inlets[port]
            self.outlets[port].temp = means[self.outlet_node[port + 2]]
            self.heat_from_ports[port] = stream.flow * stream.cp * (stream.temp - self.outlets[port].temp)
        for sensor in range(len(self.sensor_node)):
            self.sensors[sensor] = means[self.sensor_node[sensor]]

    def commit(self, clock: Clock) -> None:
        if self.temp_top > self.temp_boil:
            self.boiling_time += clock.dt
        if self.temp_bottom < self.temp_freeze:
            self.freezing_time += clock.dt

    def finish(self) -> None:
        note_hours(self, boiling=self.boiling_time, freezing=self.freezing_time)
        if self.boiling_time > 0.02 * self.context.timeline.duration:  # less hardly moves the totals
            self.context.warn(
                f"its top is above the boiling point for {self.boiling_time / 3600:.0f} h, so its temperatures and "
                "losses then are not real. Give the controller's temp_watched the top, or set temp_relief."
            )
