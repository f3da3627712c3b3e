"""Pumps, valves, pipes, exchangers and heaters: Types 3, 5, 6, 11, 31, 91, 110 and 114."""

from typing import Any

from ..terms import CONDUCTANCE, POWER, PURE, TEMP, Term, call, term
from ..wiring import View

_ON_OFF = (2, 106, 165)


def _switched(unit: View, index: int, threshold: float) -> Term:
    """An input that counts as 1 from a threshold, and else as 0."""
    signal, source = unit.input(index, PURE), unit.origin(index)[0]
    if signal.number is not None:
        return term(signal.number >= threshold)
    return signal if source and source.type in _ON_OFF else signal.joined(">=", threshold)


def _pump(unit: View, signal: Term, curve: list[Term], heat_share: Term) -> None:
    unit.holds(unit.par(2))
    unit.add(
        "Pump", max_flow=unit.par(1) / 3600, max_power=unit.par(3) / 3.6, power_curve=curve or None,
        heat_share=heat_share, fluid=unit.fluid(), signal=signal, inlet=unit.inlet(1, flow=unit.port("outlet.flow")),
    )  # fmt: skip
    unit.outlet(1)
    unit.gives(3, "power", POWER)


def _speed(unit: View) -> Term:
    signal = unit.input(3, PURE)
    return signal if signal.number is None else term(min(max(signal.number, 0), 1))


def pump(unit: View) -> None:
    """Type 3."""
    unit.expect(range(4, 25), 3)
    curve = [unit.par(index) for index in range(5, len(unit.unit.parameters) + 1)]
    _pump(unit, _speed(unit), curve, unit.par(4))
    if len(curve) > 1:
        unit.warn("its power is taken as the maximum times c0 + c1 signal + ...; only c0 is confirmed.")


def motor_pump(unit: View) -> None:
    """Types 114 and 110. The pump's own loss warms the fluid, and so does a share of the motor's."""
    variable = unit.unit.type == 110
    count = unit.whole(5, most=20) if variable else 0
    unit.expect(4 + variable + count, 5)
    overall, motor = (
        unit.fixed_input(4, "the overall efficiency"),
        unit.fixed_input(5, "the motor's efficiency"),
    )
    heat_share = motor - overall + (term(1) - motor) * unit.par(4)
    signal = _speed(unit) if variable else _switched(unit, 3, 0.5)
    _pump(unit, signal, [unit.par(6 + i) for i in range(count)], heat_share)
    doubt = "is taken as that of Type 114, which is not confirmed." * variable
    unit.gives(4, "heat", POWER, doubt)
    unit.computes(
        5, "room_heat", unit.port("power") * (term(1) - motor) * (term(1) - unit.par(4)), POWER, doubt
    )


def valve(unit: View) -> None:
    """Type 11."""
    kind = unit.mode(1, "mode", {1: "Mixer", 2: "Diverter", 4: "TemperingValve", 5: "TemperingValve"})
    unit.expect(2 if kind == "TemperingValve" else 1, 3 if kind == "Diverter" else 4)
    if kind == "Mixer":
        unit.add(kind, inlets=[unit.inlet(1), unit.inlet(3)])
        unit.outlet(1)
    elif kind == "Diverter":
        unit.add(kind, signal=_speed(unit), inlet=unit.inlet(1, draw=True))
        unit.outlet(1)
        unit.outlet(3, "branch")
    else:
        unit.add(
            kind, temp_hot=unit.input(3, TEMP), setpoint=unit.input(4, TEMP), inlet=unit.inlet(1, draw=True)
        )
        unit.outlet(1, "to_tank")
        unit.outlet(3, "bypass")
        doubt = "is taken as the share that is bypassed, which is not confirmed."
        unit.computes(5, "bypassed", term(1) - unit.port("share"), PURE, doubt)
        if unit.whole(1) == 5:
            unit.warn("mode 5 is run as mode 4. How the two differ is not confirmed.")


def pipe(unit: View) -> None:
    """Type 31."""
    unit.expect(6, 3)
    unit.holds(unit.par(5), unit.par(4))
    unit.add(
        "Pipe", bore=unit.par(1), length=unit.par(2), u_value=unit.par(3) / 3.6, temp_initial=unit.par(6),
        temp_room=unit.input(3, TEMP), inlet=unit.inlet(1),
    )  # fmt: skip
    unit.outlet(1)
    unit.gives(3, "loss", POWER)
    unit.gives(6, "temp_mean", TEMP, "is taken as the mean temperature, which is not confirmed.")


def _exchanger(unit: View, **settings: Any) -> None:
    unit.holds(unit.par(2))
    unit.holds(unit.par(3), side=1)
    unit.add("HeatExchanger", **settings, hot_inlet=unit.inlet(1), cold_inlet=unit.inlet(3, side=1))
    unit.outlet(1, "hot_outlet")
    unit.outlet(3, "cold_outlet", side=1)
    unit.gives(
        5, "heat", POWER, "is taken as the heat from the hot side to the cold, which is not confirmed."
    )


def fixed_exchanger(unit: View) -> None:
    """Type 91."""
    unit.expect(3, 4)
    _exchanger(unit, effectiveness=unit.par(1))


def exchanger(unit: View) -> None:
    """Type 5."""
    arrangement = unit.mode(1, "mode", {2: "counterflow"})
    unit.expect(range(3, 5), 5)
    _exchanger(unit, arrangement=arrangement, ua=unit.input(5, CONDUCTANCE))
    rates = [unit.port(f"{side}_outlet.flow") * unit.port(f"{side}_outlet.cp") for side in ("hot", "cold")]
    most = call("min", *rates) * (unit.input(1, TEMP) - unit.input(3, TEMP))
    share = call("if", most.joined("!=", 0), unit.port("heat") / most, 0)
    unit.computes(6, "effectiveness", share, PURE, "is taken as the effectiveness, which is not confirmed.")


def heater(unit: View) -> None:
    """Type 6. Its maximum is that of the fuel."""
    unit.expect(4, 5)
    unit.holds(unit.par(2))
    unit.add(
        "AuxiliaryHeater", capacity=unit.par(1) / 3.6 * unit.par(4), ua=unit.par(3) / 3.6, efficiency=unit.par(4),
        signal=_switched(unit, 3, 0.9), setpoint=unit.input(4, TEMP), temp_room=unit.input(5, TEMP),
        inlet=unit.inlet(1),
    )  # fmt: skip
    unit.outlet(1)
    for index, port in enumerate(("fuel", "loss", "heat"), 3):
        unit.gives(index, port, POWER)
