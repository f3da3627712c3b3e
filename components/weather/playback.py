"""Plays weather records at any step."""

import math

import numpy as np

from trnlite import Clock, Output, Parameter

from .astronomy import DAY, HORIZON, HOUR, SPIN, TYPICAL_YEAR, arc_mean, daylight
from .placement import Span, day_shifts
from .records import (
    DHI,
    DNI,
    GHI,
    HUMIDITY,
    PLANE,
    PRESSURE,
    TEMP_AIR,
    TEMP_DEW,
    TEMP_SKY,
    WIND_SPEED,
    Records,
)
from .skysource import SkySource

_INSTANT = 1e-5
"""Seconds within which two times count as one."""
_COLUMNS = WIND_SPEED + 1


class RecordedWeather(SkySource):
    """The base of weather that comes as records. A subclass's ``setup`` passes them to ``play``.

    Time is cut into spans that lie within one record, one day of the clock and one day of the sun. In a
    span each quantity is a straight line plus a multiple of the sun's height, so its mean is exact.
    """

    interpolation = Parameter(
        choices=["shaped", "linear", "hold"],
        default="shaped",
        doc="Within a record: irradiance follows the sun and keeps its total (shaped), runs straight between "
        "the middles of records as in EnergyPlus (linear), or all values stay constant as in SAM (hold)",
    )

    ghi = Output("W/m2", doc="Global horizontal irradiance")
    dni = Output("W/m2", doc="Direct normal irradiance")
    dhi = Output("W/m2", doc="Diffuse horizontal irradiance")
    temp_air = Output("degC", doc="Dry-bulb temperature")
    temp_dew = Output("degC", doc="Dew point")
    temp_sky = Output("degC", doc="Temperature of a black sky with the same long-wave radiation")
    temp_mains = Output("degC", doc="Temperature of mains water, after Burch and Christensen")
    humidity = Output("1", doc="Relative humidity, from 0 to 1")
    pressure = Output("Pa", doc="Air pressure at the site")
    wind_speed = Output("m/s", doc="Wind speed")

    def play(self, records: Records, repeat: bool) -> None:
        """In ``setup``: play these records, over and over if ``repeat`` is set."""
        self.locate(records.site, records.year or TYPICAL_YEAR)
        self.plane_tilt_of_sky, self.plane_azimuth_of_sky = (float(angle) for angle in records.plane)
        self.values = records.values
        span = Span(records.first, records.length, records.year)
        self.shifts, days_of_year = day_shifts(self.context.timeline, span, repeat)
        self.mains = records.mains[days_of_year]
        self.first_day = int(self.context.timeline.offset // DAY)
        self.cyclic = bool(repeat)
        self.shaped = self.interpolation == "shaped"
        self.linear = self.interpolation == "linear"
        self.held = self.interpolation == "hold"
        self.spacing = float(records.interval)
        self.first = float(records.first + (records.interval / 2 if self.linear else 0))
        self.air_first = float(records.first + (0 if self.held else records.air_delay))
        self.span_start = self.span_end = self.span_noon = self.span_mains = 0.0
        self.ghi_by_height = self.dhi_by_height = self.plane_by_height = 0.0
        self.base, self.slope = np.zeros(_COLUMNS), np.zeros(_COLUMNS)

    def row(self, record: int) -> int:
        """The row of a record that may lie before the first or after the last."""
        count = self.values.shape[0]
        if 0 <= record < count:
            return record
        return record % count if self.cyclic else (0 if record < 0 else count - 1)

    def open_span(self, time: float) -> None:
        """Prepare the span that begins at the run's year time ``time``."""
        day = math.floor((time + _INSTANT) / DAY)
        index = min(day - self.first_day, len(self.shifts) - 1)
        self.span_mains = self.mains[index]
        at = time + self.shifts[index]
        record = math.floor((at + _INSTANT - self.first) / self.spacing)
        sample = math.floor((at + _INSTANT - self.air_first) / self.spacing)
        start, air_start = self.first + record * self.spacing, self.air_first + sample * self.spacing
        # The sun is that of the record's own date, also when the records repeat.
        lap = (record - self.row(record)) * self.spacing if self.cyclic else 0.0
        self.aim(
            HOUR * (math.floor((start - DAY * math.floor(lap / DAY + 0.5) + 0.5 * self.spacing) / HOUR) + 0.5)
        )
        solar = at - self.noon
        solar -= DAY * math.floor((solar + _INSTANT) / DAY + 0.5)
        self.span_start, self.span_noon = time, time - solar
        length = min(min(start, air_start) + self.spacing - at, min(DAY / 2 - solar, HOUR))
        self.span_end = min(time + length, (day + 1) * DAY)

        values, base, slope = self.values, self.base, self.slope
        now, then, sloped, passed = self.row(record), self.row(record + 1), self.linear, at - start
        for column in range(_COLUMNS):
            if column == TEMP_AIR:
                now, then, sloped, passed = (
                    self.row(sample),
                    self.row(sample + 1),
                    not self.held,
                    at - air_start,
                )
            slope[column] = (values[then, column] - values[now, column]) / self.spacing if sloped else 0.0
            base[column] = values[now, column] + slope[column] * passed
        self.ghi_by_height = self.dhi_by_height = self.plane_by_height = 0.0
        if self.shaped and base[GHI] + base[DNI] + base[DHI] > 0:
            self.shape(start - self.noon)

    def shape(self, start: float) -> None:
        """Move the irradiance of the record that starts at this time from noon to where the sun is."""
        seconds, height = daylight(start, start + self.spacing, self.level, self.swing, self.sunset)
        if height > 1e-6:
            base, height = self.base, height / self.spacing
            base[DNI] = min(base[DNI] * self.spacing / seconds, 0.9 * self.extraterrestrial)
            # What does not fit under the extraterrestrial curve is twilight, and stays level.
            ghi, dhi = base[GHI], base[DHI]
            base[GHI] = max(ghi - self.extraterrestrial * height, 0.0)
            base[DHI] = max(dhi - self.extraterrestrial * height, min(dhi, base[GHI]))
            if ghi > 0:
                self.plane_by_height = base[PLANE] * (1 - base[GHI] / ghi) / height
                base[PLANE] *= base[GHI] / ghi
            self.ghi_by_height, self.dhi_by_height = (ghi - base[GHI]) / height, (dhi - base[DHI]) / height

    def step(self, clock: Clock) -> None:
        end = clock.year_time
        time = end - clock.dt
        ghi = dni = dhi = temp_air = temp_dew = temp_sky = humidity = pressure = wind_speed = mains = 0.0
        plane = sunlit = weights = cosines = sines = 0.0
        base, slope, per_step = self.base, self.slope, 1 / (end - time)
        while time < end:
            if not self.span_start <= time < self.span_end - _INSTANT:
                self.open_span(time)
            until = end if end < self.span_end + _INSTANT else self.span_end
            share, middle = (until - time) * per_step, 0.5 * (time + until) - self.span_start
            ghi += share * (base[GHI] + slope[GHI] * middle)
            dhi += share * (base[DHI] + slope[DHI] * middle)
            plane += share * (base[PLANE] + slope[PLANE] * middle)
            temp_air += share * (base[TEMP_AIR] + slope[TEMP_AIR] * middle)
            temp_dew += share * (base[TEMP_DEW] + slope[TEMP_DEW] * middle)
            temp_sky += share * (base[TEMP_SKY] + slope[TEMP_SKY] * middle)
            humidity += share * (base[HUMIDITY] + slope[HUMIDITY] * middle)
            pressure += share * (base[PRESSURE] + slope[PRESSURE] * middle)
            wind_speed += share * (base[WIND_SPEED] + slope[WIND_SPEED] * middle)
            mains += share * self.span_mains
            first, last = max(time - self.span_noon, -self.sunset), min(until - self.span_noon, self.sunset)
            if last > first:
                share, middle, mean = (last - first) * per_step, 0.5 * (first + last), arc_mean(last - first)
                cosine, sine = mean * math.cos(SPIN * middle), mean * math.sin(SPIN * middle)
                height = share * max(self.level + HORIZON + self.swing * cosine, 0.0)
                ghi += height * self.ghi_by_height
                dhi += height * self.dhi_by_height
                plane += height * self.plane_by_height
                beam = share * (base[DNI] + slope[DNI] * (middle + self.span_noon - self.span_start))
                weight = beam + 1e-6 * share  # without any beam, time is the weight
                dni, sunlit, weights = dni + beam, sunlit + share, weights + weight
                cosines, sines = cosines + weight * cosine, sines + weight * sine
            time = until
        if weights > 0:
            self.point(cosines / weights, sines / weights, sunlit)
        else:
            self.point_in_the_dark(end - 0.5 * clock.dt - self.span_noon)
        self.sky.ghi, self.sky.dni, self.sky.dhi, self.sky.plane = ghi, dni, dhi, plane
        self.ghi, self.dni, self.dhi = ghi, dni, dhi
        self.temp_air, self.temp_dew, self.temp_sky, self.temp_mains = temp_air, temp_dew, temp_sky, mains
        self.humidity, self.pressure, self.wind_speed = humidity, pressure, wind_speed
