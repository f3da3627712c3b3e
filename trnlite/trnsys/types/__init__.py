"""The table from TRNSYS Types to the functions that put library components in their place."""

from collections.abc import Callable

from ..wiring import View
from . import controls, data, electrical, hydraulics, printing, solar, tanks

TYPES: dict[int, Callable[[View], None]] = {
    1: solar.flat_plate,
    2: controls.differential,
    3: hydraulics.pump,
    4: tanks.stratified,
    5: hydraulics.exchanger,
    6: hydraulics.heater,
    9: data.reader,
    11: hydraulics.valve,
    14: data.forcing_function,
    15: solar.weather,
    24: printing.integrator,
    25: printing.printer,
    31: hydraulics.pipe,
    39: tanks.variable_volume,
    41: data.weekly,
    46: printing.integrating_printer,
    47: electrical.battery,
    48: electrical.regulator,
    50: solar.pvt,
    65: printing.plotter,
    91: hydraulics.fixed_exchanger,
    106: controls.aquastat,
    109: solar.older_weather,
    110: hydraulics.motor_pump,
    114: hydraulics.motor_pump,
    115: controls.tempering,
    158: tanks.cylindrical,
    165: controls.differential,
}
_UNCONFIRMED = {
    16: "Sun and Surface",
    45: "Thermosiphon",
    71: "EvacuatedTubeCollector",
    94: "DiodeModule",
    156: "Tank with a coil",
}


def why_not(number: int) -> str:
    """Why a Type is refused."""
    if number in _UNCONFIRMED:
        return f"this Type is not supported, as its layout is not confirmed. A native deck has {_UNCONFIRMED[number]}."
    why = ": there is no building model" if number == 56 else ": it is an add-on" if number > 200 else ""
    return f"this Type is not supported{why}."
