"""What a deck says of a heat pump, turned into maps and limits."""

import math
from pathlib import Path

from trnlite import Component, Inlet, Input, InputError, Outlet, Output, Parameter, State

from ..physics.vapour_compression import BEYOND
from .data_sheet import FLOWS, file_points, part_load_points, rated_points
from .maps import NO_MAP, Map, full_load_map, part_load_map

USUAL_MAX = 65.0
"""The highest flow temperature in °C of a unit whose table does not go higher."""
RATED_SOURCES = {"air": None, "brine": 0.0, "water": 10.0}
"""The source temperature of EN 14825's tests, where it is not the outdoor air's."""
_FRACTION = "Give it as a fraction."
_NEEDS = (
    (("columns",), ("file", "cooling_file")),
    (("cooling_mode", "cooling_setpoint"), ("cooling_ratings", "cooling_file")),
    (("setpoint", "temp_max", "backup_power"), ("ratings", "file", "part_load_35", "part_load_55")),
    (("rated_source",), ("part_load_35", "part_load_55")),
    (("backup_signal",), ("backup_power",)),
    (("humidity",), ("defrost_loss",)),
    (("defrost_loss",), ("temp_source",)),
    (("min_load_cop",), ("min_load",)),
)
"""Settings that do nothing without one of some others."""


class HeatPumpBody(Component):
    """The fields of ``HeatPump``, and its ``setup``."""

    ratings = Parameter(
        kind=dict, default=None, doc='Full-load points, such as { "A7/W35" = { heat = "8 kW", cop = 4.9 } }'
    )
    file = Parameter(
        kind=Path, default=None, doc="Full-load table: source and load temperature, heat, and power or COP"
    )
    columns = Parameter(
        kind=dict,
        default=None,
        doc="A file's columns for source, load, heat, and power or cop; in order if unset",
    )
    rated_at = Parameter(
        choices=["outlet", "inlet"], default="outlet", doc="Where the ratings' load temperature is measured"
    )
    part_load_35 = Parameter(
        kind=dict, default=None, doc='EN 14825 points at 35 °C, such as { -7 = { heat = "7 kW", cop = 3.1 } }'
    )
    part_load_55 = Parameter(kind=dict, default=None, doc="EN 14825 points of the 55 °C application")
    rated_source = Parameter(
        choices=list(RATED_SOURCES),
        default=None,
        doc="Source of those points; air with temp_source, and brine with source_inlet, if unset",
    )
    cooling_ratings = Parameter(kind=dict, default=None, doc="As ratings, with the heat removed and the EER")
    cooling_file = Parameter(kind=Path, default=None, doc="As file, for cooling")
    scale = Parameter(default=1, above=0, doc="Factor on every rated heat and power, for trying other sizes")
    min_load = Parameter(
        default=None, min=0, max=1, hint=_FRACTION,
        doc="Least steady share of the capacity; from the EN 14825 points, or else 1 (on/off), if unset",
    )  # fmt: skip
    min_load_cop = Parameter(default=1, min=0.3, max=2, doc="COP at min_load over that at full load")
    degradation = Parameter(default=0.9, above=0, max=1, hint=_FRACTION, doc="Cdh, for cycling; 1 is no loss")
    start_time = Parameter("s", default=0, min=0, max=3600, doc="Running time that each start wastes")
    standby_power = Parameter("W", default=0, min=0, doc="Electric power while the compressor is not needed")
    defrost_loss = Parameter(
        default=0, min=0, max=0.5, hint=_FRACTION,
        doc="Share of the heat lost to frost at 2 °C and 84 %, if the ratings leave that out",
    )  # fmt: skip
    source_min = Parameter(
        "degC", default=None, doc="Coldest air, or coldest source_outlet (its freezing point if unset)"
    )
    source_max = Parameter("degC", default=None, doc="Warmest air, or warmest source that the unit sees")
    backup_power = Parameter("W", default=0, min=0, doc="Electric heater after the condenser")

    temp_source = Input("degC", default=None, min=-90, max=200, doc="Air, or another source without limit")
    humidity = Input("1", default=0.84, min=0, max=1, doc="Relative humidity of the air, for defrost_loss")
    signal = Input("1", default=1, min=0, max=1, doc="Share of the capacity that is allowed")
    setpoint = Input(
        "degC", default=None, max=200, doc="Flow temperature to hold; all that signal allows if unset"
    )
    temp_max = Input(
        "degC", default=None, max=200,
        doc="Highest flow temperature of the compressor; 65 °C, or the table's if higher, if unset",
    )  # fmt: skip
    backup_signal = Input("1", default=1, min=0, max=1, doc="Share of backup_power that is allowed")
    cooling_mode = Input("1", default=0, min=0, max=1, doc="1 to cool, 0 to heat")
    cooling_setpoint = Input("degC", default=7, doc="Flow temperature to hold while cooling")
    inlet = Inlet(doc="Return from the load")
    source_inlet = Inlet(optional=True, doc="Brine or water from the source, in place of temp_source")

    outlet = Outlet(of="inlet", doc="Flow to the load")
    source_outlet = Outlet(of="source_inlet", doc="Brine or water back to the source")
    heat = Output("W", doc="Heat into the load, with the backup heater's")
    cooling = Output("W", doc="Heat taken from the load")
    power = Output("W", energy="in", doc="All electric power: compressor, backup heater and standby")
    backup = Output("W", doc="Power of the backup heater")
    source_heat = Output("W", doc="Heat taken from the source; negative while cooling")
    ambient_heat = Output("W", energy="in", record=False, doc="source_heat, if it comes from temp_source")
    loss = Output("W", energy="out", doc="Electric power that is lost in cycling, starting and standby")
    unmet = Output("W", doc="Heat or cooling that is lacking to reach the set point")
    running = Output("1", doc="Share of the time that the compressor runs")
    source_signal = Output("1", doc="Share of the time that it wants to run, for the source's pump")
    outside = Output("1", doc="Share of the time that it runs outside its table")
    starts = State("1", doc="Starts so far, without those of cycling at a set point")
    was_on = State("1", record=False, doc="Whether it was in use at the end of the step")

    def _check_settings(self) -> None:
        given = self.context.given
        if given("temp_source") == given("source_inlet"):
            raise InputError(
                'give either temp_source, such as "weather.temp_air", or a source_inlet of brine or water.'
            )
        cools = given("cooling_ratings") or given("cooling_file")
        if cools and given("setpoint") and not given("cooling_setpoint"):
            raise InputError("setpoint is for heating. Give cooling_setpoint for cooling.", "setpoint")
        for keys, needed in _NEEDS:
            for key in filter(given, keys):
                if not any(map(given, needed)):
                    raise InputError(f"{key} has no effect without {' or '.join(needed)}.", key)
        if self.source_min is not None and self.source_max is not None and self.source_min >= self.source_max:
            raise InputError("source_min must be below source_max.", "source_min")
        if 0 < self.backup_power < 50:
            raise InputError(
                f'backup_power is {self.backup_power:g} W. Write the unit, as in "6 kW".', "backup_power"
            )

    def _full_load(self, table: str, file: str, sign: float) -> Map | None:
        if self.context.given(table) and self.context.given(file):
            raise InputError(f"give either {table} or {file}, not both.", file)
        if self.context.given(file):
            return full_load_map(file_points(self, file, sign), sign)
        return full_load_map(rated_points(self, table, sign), sign) if self.context.given(table) else None

    def _scaled(self, found: Map | None) -> Map:
        sources, loads, layers = (array.copy() for array in found or NO_MAP)
        layers[:, :, :BEYOND] *= self.scale
        return sources, loads, layers

    def _set_up_maps(self) -> None:
        heating = self._full_load("ratings", "file", 1.0)
        cooling = self._full_load("cooling_ratings", "cooling_file", -1.0)
        source = RATED_SOURCES[self.rated_source or ("brine" if self.has_stream else "air")]
        tested = [
            part_load_points(self, flow, source) for flow in FLOWS if self.context.given(f"part_load_{flow}")
        ]
        if not (heating or cooling or tested):
            raise InputError(
                'it needs its data sheet: ratings, such as { "A7/W35" = { heat = "8 kW", cop = 4.9 } }, a file, or '
                "the EN 14825 points in part_load_35 or part_load_55."
            )
        if tested and self.rated_at == "inlet":
            raise InputError("EN 14825 points are rated at the outlet.", "rated_at")
        if tested and self.context.given("min_load_cop"):
            raise InputError("the EN 14825 points already give the COP at part load.", "min_load_cop")
        if tested and self.context.bare("temp_source") and self.rated_source is None:
            self.context.warn(
                'the EN 14825 points are taken as those of an air-source unit. Set rated_source = "air", "brine" '
                'or "water".'
            )
        self.has_part_load, self.can_heat = bool(tested), bool(heating or tested)
        if tested and not heating:
            heating = part_load_map(tested, full=True)
        self.heat_sources, self.heat_loads, self.heat_layers = self._scaled(heating)
        self.cool_sources, self.cool_loads, self.cool_layers = self._scaled(cooling)
        self.part_sources, self.part_loads, self.part_layers = self._scaled(
            part_load_map(tested, full=False) if tested else None
        )

    def setup(self) -> None:
        self.has_stream = self.context.given("source_inlet")
        self._set_up_maps()
        self._check_settings()
        self.outlet_weight = 1.0 if self.rated_at == "outlet" else 0.0
        self.usual_max = max(USUAL_MAX, float(self.heat_loads[-1]) + 10.0 * (1.0 - self.outlet_weight))
        freezing = float(self.source_inlet.fluid.temp_freeze) if self.has_stream else -math.inf
        self.coldest = freezing if self.source_min is None else self.source_min
        self.warmest = math.inf if self.source_max is None else self.source_max
        self.temp_freeze = float(self.inlet.fluid.temp_freeze)
        self.capacity = self.cop = self.least = self.part_heat = self.part_cop = self.beyond = 0.0
        self.source_limited = self.temp_limited = self.starved = False
        self.earlier = self.earlier_dt = 0.0
        self.run_time = self.outside_time = self.far_time = self.farthest = 0.0
        self.source_limit_time = self.temp_limit_time = self.starved_time = self.freezing_time = 0.0
