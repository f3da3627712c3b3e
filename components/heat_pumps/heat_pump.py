"""The electric heat pump."""

import math

from trnlite import Clock

from ..common.risks import note_hours
from ..physics.vapour_compression import FADE, cycling_loss, frosting, read_map
from .body import HeatPumpBody

FAR, OFTEN = 3.0, 0.05
"""Running more than FAR K outside the table, for more than the share OFTEN of the time, draws a warning."""
DRIFT, AFTER_START = 1.5, 300.0
"""The K by which the inlet may move in a sub-step of heating, and the seconds of the first such sub-step."""


def within_drift(dt: float, earlier_dt: float, change: float) -> float:
    """The sub-step in which an inlet moves by ``DRIFT``, given its ``change`` since the last one, if there was one."""
    return DRIFT * 0.5 * (dt + earlier_dt) / (abs(change) + 1e-9) if earlier_dt > 0.0 else AFTER_START


class HeatPump(HeatPumpBody):
    """An air, brine or water source heat pump that heats or cools a stream, from its data sheet.

    Capacity and power are interpolated linearly in the source's inlet temperature and the load's outlet temperature
    (or inlet, with rated_at). Outside the table the COP keeps its share of Carnot's, and capacity changes by 2.5 %
    for each K on the cold side, rising no further than 15 °C, and falls by 0.5 % for each K more on the hot side.
    Those hours are a line under the summary.

        heat  = min(signal capacity, m cp (min(setpoint, temp_max) - T_in))
        CR    = heat / (min_load capacity), at most 1
        power = heat / COP (degradation CR + 1 - degradation) / CR
        source_heat = heat - heat / COP

    The unit modulates down to min_load and cycles below it, with the loss of EN 14825, which fades out below CR =
    0.05. The outlet is the mean over those cycles. Each start by signal wastes start_time of power. Ratings to EN
    14511 and EN 14825 include defrosting; for others, defrost_loss scales with the frost that the air can lay on a
    coil 7 K colder. EN 14825 points give the COP at part load, and the range of modulation. With full-load ratings as
    well, the COP goes from one to the other as the load rises.

    Air outside source_min and source_max stops the compressor. With a source_inlet it is throttled to keep
    source_outlet above source_min (below source_max while cooling), and a source above source_max is taken as mixed
    down to it. The backup heater makes up what is lacking to the set point, or without one, what the source's limits
    take from the compressor.

    While it heats, it asks for sub-steps in which its inlet moves by 1.5 K at most, since the COP and the backup's
    share are far from linear in that.

    Limits: the unit holds no heat, and the flows do not change its ratings. Single cycles and defrosts are not
    resolved. Results outside the table are estimates.

    Source: the Heat Pump KEYMARK certificates, as collected in hplib. From their test points the model gives 94 % of
    653 declared seasonal COPs within 5 %. The cycling loss and the test points are credited to EN 14825, and were not
    checked against a text. The extension of the table and the frost model are ours.
    """

    def rate(self, source: float, load: float, sign: float) -> None:
        """Look up the capacity, the least steady heat and the COP at full and at part load."""
        if sign > 0.0:
            found = read_map(self.heat_sources, self.heat_loads, self.heat_layers, source, load, sign)
        else:
            found = read_map(self.cool_sources, self.cool_loads, self.cool_layers, source, load, sign)
        capacity, power, least, self.beyond = found
        cop = capacity / power
        least = capacity if self.min_load is None else self.min_load * capacity
        part_heat, part_cop = least, cop * self.min_load_cop
        if self.has_part_load and sign > 0.0:
            found = read_map(self.part_sources, self.part_loads, self.part_layers, source, load, sign)
            part_heat, part_cop = found[0], found[0] / found[1]
            least = min(found[2], capacity) if self.min_load is None else least
        kept = 1.0
        if self.defrost_loss > 0.0 and sign > 0.0:
            kept -= min(self.defrost_loss * frosting(source, min(self.humidity, 1.0)), 0.75)
        self.capacity, self.least, self.part_heat = kept * capacity, kept * least, kept * part_heat
        self.cop, self.part_cop = kept * cop, kept * part_cop

    def cop_at(self, heat: float) -> float:
        """The COP while the compressor runs, at a mean output of ``heat``."""
        span = max(self.capacity - self.part_heat, 0.1 * self.capacity)
        eased = min(max((self.capacity - max(heat, self.least)) / span, 0.0), 1.0)
        return self.cop + eased * (self.part_cop - self.cop)

    def possible(self, heat: float, source: float, sign: float, share: float, reserve: float) -> float:
        """What the compressor could give at the flow temperature to which ``heat`` leads.

        ``reserve`` is the most that the source can give, or take while cooling.
        """
        rise = self.outlet_weight * sign * heat / (self.inlet.flow * self.inlet.cp)
        self.rate(source, self.inlet.temp + rise, sign)
        most, drawn = share * self.capacity, max(1.0 - sign / self.cop_at(heat), 0.01)
        self.source_limited = most * drawn > reserve
        return reserve / drawn if self.source_limited else most

    def compress(self, need: float, source: float, sign: float, share: float, reserve: float) -> float:
        """The compressor's heat, up to ``need``: a root by secants, kept within a bracket."""
        heat = self.possible(need, source, sign, share, reserve)
        if heat >= need:
            self.source_limited = False
            return need
        low, high, last, last_gap = 0.0, need, need, heat - need
        for _ in range(60):
            gap = self.possible(heat, source, sign, share, reserve) - heat
            if abs(gap) <= 1e-11 * heat or gap == last_gap:
                break
            low, high = (heat, high) if gap > 0.0 else (low, heat)
            heat, last, last_gap = heat - gap * (heat - last) / (gap - last_gap), heat, gap
            if not low <= heat <= high:
                heat = 0.5 * (low + high)
        return heat

    def source_state(self, sign: float) -> tuple[float, float]:
        """The source's temperature as the unit sees it, and the most heat that it can give or take."""
        if self.temp_source is not None:
            allowed = self.temp_source <= self.warmest and (sign < 0.0 or self.temp_source >= self.coldest)
            return self.temp_source, math.inf if allowed else 0.0
        temp, rate = self.source_inlet.temp, self.source_inlet.flow * self.source_inlet.cp
        room = temp - self.coldest if sign > 0.0 else min(self.warmest, 100.0) - temp
        return min(temp, self.warmest), max(rate * room, 0.0)

    def targets(self, sign: float) -> tuple[float, float]:
        """The flow temperature that is asked for, and the one to which the compressor may go."""
        if sign < 0.0:
            return self.cooling_setpoint, self.cooling_setpoint
        highest = self.usual_max if self.temp_max is None else self.temp_max
        if self.setpoint is None:
            return highest, highest
        return self.setpoint, min(self.setpoint, highest)

    def draw_power(self, clock: Clock, heat: float, sign: float) -> None:
        """Set the outputs that follow from the compressor's heat."""
        work = wasted = running = 0.0
        if heat > 0.0:
            work, running = heat / self.cop_at(heat), min(heat / max(self.least, 1e-9), 1.0)
            wasted = work / running * cycling_loss(running, self.degradation)
        in_use = min(running / FADE, 1.0)
        if in_use > self.was_on:
            self.starts += in_use - self.was_on
            wasted += (in_use - self.was_on) * work / running * self.start_time / clock.dt
        self.was_on, self.running = in_use, running
        self.outside = running if self.beyond > 1e-6 else 0.0
        self.source_heat = max(heat - work, 0.0) if sign > 0.0 else -heat - work
        self.power = work + wasted + self.standby_power * (1.0 - in_use) + self.backup
        self.loss = self.power + self.source_heat - sign * heat - self.backup

    def step(self, clock: Clock) -> None:
        sign = -1.0 if self.cooling_mode > 0.5 or not self.can_heat else 1.0
        rate, temp, share = self.inlet.flow * self.inlet.cp, self.inlet.temp, min(self.signal, 1.0)
        asked, allowed = self.targets(sign)
        wanted = max(sign * rate * (asked - temp), 0.0) if share > 0.0 else 0.0
        need = min(max(sign * rate * (allowed - temp), 0.0), wanted)
        heat = self.backup = self.source_signal = self.beyond = 0.0
        self.source_limited = self.temp_limited = False
        self.starved = share > 0.0 and self.has_stream and need > 0.0 and self.source_inlet.flow <= 0.0
        has_setpoint = sign < 0.0 or self.setpoint is not None
        if wanted > 0.0:
            source, reserve = self.source_state(sign)
            heat = self.compress(need, source, sign, share, reserve)
            full = share * self.capacity
            self.temp_limited = heat == need and (need < wanted or not has_setpoint)
            if self.has_stream or reserve > 0.0:
                self.source_signal = min(min(need, full) / max(self.least, FADE * self.capacity), 1.0)
            if sign > 0.0:
                lacking = (wanted if has_setpoint else min(wanted, full)) - heat
                most = self.backup_power * share * min(self.backup_signal, 1.0)
                self.backup = max(min(lacking, most), 0.0) if has_setpoint or self.source_limited else 0.0
        self.draw_power(clock, heat, sign)
        self.heat, self.cooling = (heat + self.backup, 0.0) if sign > 0.0 else (0.0, heat)
        self.unmet = max(wanted - heat - self.backup, 0.0) if has_setpoint else 0.0
        self.outlet.temp = temp + (self.heat - self.cooling) / rate if rate > 0.0 else temp
        self.ambient_heat = 0.0 if self.has_stream else self.source_heat
        if self.heat > 0.0:
            clock.limit(within_drift(clock.dt, self.earlier_dt, temp - self.earlier))
        rate = self.source_inlet.flow * self.source_inlet.cp
        self.source_outlet.temp = self.source_inlet.temp - (self.source_heat / rate if rate > 0.0 else 0.0)

    def commit(self, clock: Clock) -> None:
        self.run_time += self.running * clock.dt
        self.earlier, self.earlier_dt = self.inlet.temp, clock.dt if self.heat > 0.0 else 0.0
        if self.outside > 0.0:
            self.outside_time += self.outside * clock.dt
            self.far_time += self.outside * clock.dt if self.beyond > FAR else 0.0
            self.farthest = max(self.farthest, self.beyond)
        if self.starved:
            self.starved_time += clock.dt
        elif self.source_limited:
            self.source_limit_time += clock.dt
        if self.temp_limited:
            self.temp_limit_time += clock.dt
        if self.cooling > 0.0 and self.outlet.temp < self.temp_freeze:
            self.freezing_time += clock.dt

    def finish(self) -> None:
        note_hours(self, freezing=self.freezing_time)
        for label, seconds in (
            ("outside its table", self.outside_time),
            ("held back by its source", self.source_limit_time + self.starved_time),
            ("held back by temp_max", self.temp_limit_time),
        ):
            if seconds > 0:
                self.context.note(label, seconds / 3600, "h")
        if self.far_time > OFTEN * self.run_time:
            self.context.warn(
                f"it ran outside its table for {self.outside_time / 3600:.4g} of {self.run_time / 3600:.4g} h, by up "
                f"to {self.farthest:.0f} K. Its heat and power there are estimates: add points if the maker has them."
            )
        if self.starved_time > OFTEN * self.run_time:
            self.context.warn(
                f"it was needed for {self.starved_time / 3600:.4g} h while nothing flowed through source_inlet. "
                f'Give the source\'s pump signal = "{self.context.name}.source_signal".'
            )
        if self.has_stream and self.source_min is None and self.source_limit_time > OFTEN * self.run_time:
            self.context.warn(
                f"its source held it back for {self.source_limit_time / 3600:.4g} h. The source's fluid freezes at "
                f"{self.coldest:.3g} °C: check that fluid and its flow, or set source_min."
            )
