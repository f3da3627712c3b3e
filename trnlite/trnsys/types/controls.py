"""Controllers: Types 2, 106, 115 and 165."""

from ..terms import DIFFERENCE, PURE, TEMP, call, term
from ..wiring import View


def differential(unit: View) -> None:
    """Types 2 and 165. Type 2 is told its earlier state through input 4."""
    told = unit.unit.type == 2
    unit.expect(2, 5 + told)
    upper, lower = unit.input(4 + told, DIFFERENCE), unit.input(5 + told, DIFFERENCE)
    initially_on = None
    if told and unit.origin(4) == (unit.unit, 1):
        initially_on = unit.value(unit.initial(4)) > 0.5 or None
    elif told:
        upper = lower = call("if", unit.input(4, PURE).joined(">", 0.5), lower, upper)
    unit.add(
        "DifferentialController", temp_hot=unit.input(1, TEMP), temp_cold=unit.input(2, TEMP), on_above=upper,
        off_below=lower, temp_watched=unit.input(3, TEMP), high_limit=unit.par(2), initially_on=initially_on,
    )  # fmt: skip
    unit.gives(1, "signal", PURE)


def aquastat(unit: View) -> None:
    """Type 106. Its dead band is centred on the set point."""
    unit.expect(2, 2)
    setpoint = unit.input(2, TEMP) + unit.par(2) / 2
    unit.add("Thermostat", temp=unit.input(1, TEMP), setpoint=setpoint, dead_band=unit.par(2))
    unit.gives(1, "signal", PURE)


def tempering(unit: View) -> None:
    """Type 115: the shares that a TemperingValve would choose."""
    unit.expect(1, 3)
    setpoint, hot, cold = (unit.input(index, TEMP) for index in (1, 2, 3))
    blend = call("if", hot.joined(">", setpoint), (setpoint - cold).joined("/", hot - cold), 1)
    unit.add("Equation", expression=call("if", cold.joined(">=", setpoint), 0, blend), unit="1")
    unit.gives(1, "value", PURE)
    unit.computes(2, "bypass", term(1) - unit.port("value"), PURE)
