"""The tank against closed forms, an independent integration, and conservation."""

import math

import numpy as np
import pytest

import trnlite
from support import EXAMPLE, simulate
from trnlite import InputError
from trnlite.components import Tank
from trnlite.components.storage.tank_nodes import BLUR, level_of

CP = 4190


@pytest.mark.parametrize("step", ["1 min", "6 min", "15 min", "1 h", "24 h"])
def test_cools_at_any_step_and_tells_mean_from_end(step):
    """The figures are those of an exponential decay, to a thousandth of a kelvin."""
    results = simulate(step, "24 h", tank=Tank(volume=0.3, nodes=1, ua=2, temp_initial=60))
    assert results["tank.temps"][-1, 0] == pytest.approx(54.862, abs=1e-3)
    assert results["tank.temp_mean"].mean() == pytest.approx(57.372, abs=1e-3)
    assert (results.series["tank.temps"].kind, results.series["tank.temp_mean"].kind) == ("end", "mean")


def test_loss_area_is_that_of_the_whole_cylinder():
    results = simulate("1 s", "1 s", tank=Tank(volume=0.3, height=1.5, u_value=1, temp_initial=60))
    assert results["tank.loss"][0] / 40 == pytest.approx(2.778, abs=1e-3)


@pytest.mark.parametrize(("step", "kelvin"), [("10 s", 1e-3), ("6 min", 0.15), ("1 h", 1.5)])
def test_draw_follows_tanks_in_series(step, kelvin):
    """The Erlang distribution. The trapezoid rule errs by about x² K, at x turnovers of a node in a sub-step."""
    tank = Tank(volume=0.3, nodes=5, conductivity=0, temp_initial=60, load_inlet={"temp": 10, "flow": 0.06})
    results = simulate(step, "2 h", tank=tank)
    x = 0.06 * results.time / 60
    exact = 10 + 50 * np.exp(-x) * sum(x**k / math.factorial(k) for k in range(5))
    assert np.abs(results["tank.temps[0]"] - exact).max() < kelvin


def test_conduction_evens_out_two_nodes():
    results = simulate(
        "1 h", "48 h", tank=Tank(volume=0.2, height=1, nodes=2, conductivity=5, temp_initial=[60, 20])
    )
    exact = 40 * math.exp(-2 * (5 * 0.2 / 0.5) * 48 * 3600 / (100 * CP))
    assert -np.diff(results["tank.temps"][-1]) == pytest.approx(
        exact, rel=2e-4
    )  # trapezoid: 48 x³/12, x = 0.034


def test_inversions_mix_only_what_they_must():
    tank = Tank(volume=1, nodes=5, conductivity=0, temp_initial=[70, 30, 50, 55, 10], sensor_heights=[1, 0.1])
    results = simulate("1 min", "2 min", tank=tank)
    assert results["tank.temps"][0] == pytest.approx([70, 45, 45, 45, 10])
    assert results["tank.sensors"][1] == pytest.approx([70, 10])


def test_ports_between_heights_leave_the_rest_alone():
    tank = Tank(
        volume=0.4, nodes=4, conductivity=0, temp_initial=[80, 30, 30, 10],
        inlets={"mid": {"temp": 50, "flow": 0.5}}, inlet_heights=0.7, outlet_heights=0.3,
    )  # fmt: skip
    results = simulate(duration="3 h", summary={"out": "final(tank.outlets.mid.temp)"}, tank=tank)
    assert results["tank.temps"][-1] == pytest.approx([80, 50, 50, 10])
    assert results.summary["out"] == results["tank.outlets.mid.temp"][-1] == pytest.approx(50)


def test_stratifier_keeps_lukewarm_water_from_the_top():
    settings = {"volume": 0.4, "nodes": 4, "conductivity": 0, "temp_initial": [80, 40, 20, 20]}
    inlet = {"temp": 40, "flow": 0.02}
    results = simulate(
        a=Tank(**settings, source_inlet=inlet, stratifier=True), b=Tank(**settings, source_inlet=inlet)
    )
    assert results["a.temps"][0, 0] == pytest.approx(80)
    assert results["b.temps"][0, 0] < 62


@pytest.mark.parametrize("step", ["1 min", "1 h"])
def test_heater_does_not_overshoot(step):
    tank = Tank(
        volume=0.05, nodes=1, temp_initial=55, heater_power="3 kW", heater_setpoint=60, heater_dead_band=2
    )
    results = simulate(step, "2 h", {"used": "total(tank.heater_heat)"}, tank=tank)
    assert results.summary["used"] == pytest.approx(50 * CP * 5 / 3.6e6, rel=1e-8)
    assert results["tank.temps"].max() == pytest.approx(60)


def test_heater_warms_only_above_itself_and_the_first_has_priority():
    tank = Tank(
        volume=0.4, nodes=4, conductivity=0, heater_power=[2000, 2000], heater_height=[0.6, 0.1],
        heater_setpoint=[60, 40], heater_priority=True,
    )  # fmt: skip
    results = simulate("10 min", "12 h", tank=tank)
    assert results["tank.temps"][5, 2:] == pytest.approx(20)
    assert results["tank.temps"][-1] == pytest.approx([60, 60, 40, 40])
    assert results["tank.heater_heat"].max() == pytest.approx(2000)


def test_thermostat_cycles_within_its_band_at_a_long_step():
    tank = Tank(
        volume=0.1, nodes=1, ua=30, temp_initial=60, heater_power=3000, heater_setpoint=60, heater_dead_band=5
    )
    fine, coarse = (simulate(step, "10 d", tank=tank)["tank.temp_mean"] for step in ("10 s", "1 h"))
    assert 54.9 < fine.min() < fine.max() <= 60
    assert coarse.mean() == pytest.approx(fine.mean(), abs=0.25)  # it may switch half a kelvin late


@pytest.mark.parametrize("nodes", [1, 6])
def test_coil_follows_the_effectiveness_of_its_conductance(nodes):
    tank = Tank(
        volume=0.3, nodes=nodes, coil_inlets={"temp": 70, "flow": 0.05}, coil_ua=300, coil_inlet_height=0,
        coil_outlet_height=1,
    )  # fmt: skip
    results = simulate("1 min", "3 h", tank=tank)
    # Heated from below, the tank stays mixed, apart from one step's worth of inversion.
    rate = 0.05 * CP * (1 - math.exp(-300 / (0.05 * CP)))
    assert results["tank.temps"][-1] == pytest.approx(
        70 - 50 * math.exp(-rate * 10800 / (300 * CP)), abs=0.05
    )


def test_relief_vents_and_boiling_is_one_line():
    hot = {"volume": 0.01, "nodes": 1, "temp_initial": 95, "heat_input": 1000}
    results = simulate("1 min", "2 h", a=Tank(**hot, temp_relief=95), b=Tank(**hot))
    assert results["a.vented"] == pytest.approx(1000)
    assert results.notes == {"boiling risk": pytest.approx(2 - 3.5 / 60, abs=1 / 60)}


def test_heater_that_holds_its_set_point_does_not_overheat_the_water_above_it():
    heater = {"heater_power": 9000, "heater_setpoint": 50, "heater_height": 0.35, "heater_dead_band": 0}
    tank = Tank(volume=1, temp_initial=[50] * 7 + [20] * 3, load_inlet={"temp": 20, "flow": 0.02}, **heater)
    results = simulate("1 h", "6 h", tank=tank)
    assert results["tank.temps"][:, :7] == pytest.approx(50, abs=0.02)  # mixing leaves so little alone


@pytest.mark.parametrize("seed", range(25))
def test_random_use_conserves_energy_and_stays_in_bounds(seed):
    rng = np.random.default_rng(seed)
    step = int(rng.choice([1, 60, 900, 3600]))

    def stream():
        flow, pace = 10 ** rng.uniform(-4, 1), rng.uniform(0.2, 2) / step
        return {"temp": f"45 + 35 * sin({1.7 * pace} * time)", "flow": f"max(0, {flow} * sin({pace} * time))"}

    heights = {
        f"{port}_{end}_height": rng.random() for port in ("source", "load") for end in ("inlet", "outlet")
    }
    extras = (
        {"inlets": [stream()], "coil_inlets": [stream()], "coil_ua": 10 ** rng.uniform(1, 3.5)}
        if seed % 2
        else {}
    )
    heater = (
        {"heater_power": 3000, "heater_setpoint": 70, "heater_height": rng.random()} if seed % 3 == 0 else {}
    )
    tank = Tank(
        volume=10 ** rng.uniform(-2, 1), nodes=int(rng.choice([1, 2, 10, 60, 500])), u_value=rng.uniform(0, 20),
        stratifier=seed % 5 == 0, source_inlet=stream(), load_inlet=stream(), **heights, **extras, **heater,
    )  # fmt: skip
    results = simulate(step, 60 * step, simulation={"min_step": step if seed % 4 else 60}, tank=tank)
    temps = results["tank.temps"]
    assert results.balance_error < 1e-9
    assert 10 - 1e-6 <= temps.min() and temps.max() <= 80 + 1e-6
    assert (np.diff(temps, axis=1) <= 1e-9).all()


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"ua": 2, "u_value": 1}, "either ua or u_value"),
        ({"temp_initial": [20, 30]}, "2 values"),
        ({"heater_power": 1000}, "heater_setpoint"),
        ({"source_inlet_height": 1.2}, "fraction"),
        ({"coil_inlets": {"temp": 1, "flow": 1}}, "coil_ua"),
    ],
)
def test_refusals(settings, cause):
    with pytest.raises(InputError, match=cause):
        simulate(tank=Tank(volume=1, **settings))


def test_top_and_bottom_have_surroundings_of_their_own():
    walls = {
        "volume": 1,
        "height": 1,
        "nodes": 2,
        "conductivity": 0,
        "u_top": 2,
        "u_bottom": 3,
        "temp_initial": 40,
    }
    results = simulate("1 h", "1000 d", tank=Tank(**walls, temp_room=40, temp_above=60, temp_below=10))
    assert results["tank.temps"][-1] == pytest.approx([60, 10], abs=1e-6)
    assert results.balance_error < 1e-9


@pytest.mark.parametrize("rule, top", [("between", 60 - 1 / 7), ("nearest", 60)])
def test_stratifier_rules(rule, top):
    # A litre at 30 °C, between nodes of 50 L at 60 and 20 °C. It displaces water downward.
    inlet = {"temp": 30, "flow": 1}
    tank = Tank(
        volume=0.1, nodes=2, conductivity=0, temp_initial=[60, 20], stratifier=True, stratifier_rule=rule,
        source_inlet=inlet,
    )  # fmt: skip
    assert simulate("1 s", "1 s", tank=tank)["tank.temps"][0, 0] == pytest.approx(top, abs=0.01)


@pytest.mark.parametrize("step", ["1 h", "6 min"])
def test_nothing_leaves_or_is_read_above_the_relief_temperature(step):
    hot = {"collector.area": 12, "controller.high_limit": 200, "tank.temp_relief": 95}
    hot |= {"simulation.start": "1 June", "simulation.duration": "20 d", "simulation.record_every": None}
    hot |= {"summary.vented": "total(tank.vented)"}
    results, fine = (trnlite.load(EXAMPLE).run(hot | {"simulation.step": each}) for each in (step, "1 min"))
    for name in ("tank.temp_top", "tank.load_outlet.temp", "tank.temps"):
        assert 94.99 < results[name].max() <= 95 + 1e-9
    assert results.balance_error < 1e-6
    assert results.summary["vented"] == pytest.approx(fine.summary["vented"], rel=0.03)  # a small remainder


@pytest.mark.parametrize("seed", range(5))
def test_a_stratifiers_level_does_not_jump_across_a_mixed_layer(seed):
    temps = np.sort(np.random.default_rng(seed).choice([20.0, 21.0, 21.01, 25.0], 12))[::-1]
    levels = np.array([level_of(temps, temp) for temp in np.arange(19.9, 25.1, 5e-4)])
    assert (levels[0], levels[-1]) == (11, 0)
    assert np.all(np.diff(levels) <= 0) and np.all(np.diff(levels) >= -11 * 5e-4 / BLUR)
