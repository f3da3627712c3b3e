"""Annual solar heat at long steps against one-minute steps, over a spread of systems."""

import pytest

import trnlite
from random_houses import HeatedHouse
from random_systems import System, examine, step_error
from support import DECKS


def site(latitude, clearness, temp_mean, temp_mains):
    weather = {
        "type": "SyntheticWeather",
        "latitude": latitude,
        "clearness": clearness,
        "temp_mean": temp_mean,
    }
    return {"components.weather": weather, "roof.tilt": max(latitude, 10), "draw.temp_mains": temp_mains}


HOUSE = "solar-water-heater"
CASES = {
    "the example": (HOUSE, {}),
    "cold site": (HOUSE, site(60, 0.42, [-7, -7, -2, 4, 10, 15, 17, 16, 11, 5, 0, -4], 6)),
    "tropical site": (HOUSE, site(2, 0.47, 27, 26)),
    "small tank on a large field": (HOUSE, {"collector.area": 10, "tank.volume": 0.1, "pump.max_flow": 0.1}),
    "high flow": (HOUSE, {"pump.max_flow": "500 kg/h"}),
    "low flow": (HOUSE, {"pump.max_flow": "40 kg/h", "collector.test_flow": 0.02}),
    "mixed tank": (HOUSE, {"tank.nodes": 1}),
    "50 nodes": (HOUSE, {"tank.nodes": 50}),
    "large draw": (HOUSE, {"draw.daily_volume": 0.6}),
    "glycol loop": ("plant/glycol-loop", {}),
    "coil and element": ("plant/coil-and-element", {}),
    "variable speed": ("plant/variable-speed", {}),
    "PV/T, glazed": ("morelia-pvt/glazed", {}),
    "PV/T, bare": ("morelia-pvt/unglazed", {}),
    "thermosiphon": ("thermosiphon", {}),
}


def errors(case):
    """The errors in per cent at one hour and at ten minutes."""
    deck, changes = CASES[case]
    model, quiet = (
        trnlite.load(DECKS / f"{deck}.toml"),
        {"simulation.record": [], "simulation.record_every": None},
    )
    hour, ten, one = (
        model.run({**changes, **quiet, "simulation.step": step}).summary["solar_heat"]
        for step in (3600, 600, 60)
    )
    return 100 * (hour / one - 1), 100 * (ten / one - 1)


@pytest.mark.parametrize("case", CASES)
def test_solar_heat_does_not_depend_on_the_step(case):
    # Control by whole steps with a backward-Euler tank is 2.5 % low at one hour.
    at_one_hour, at_ten_minutes = errors(case)
    assert abs(at_one_hour) < 0.5 and abs(at_ten_minutes) < 0.3


def test_a_long_step_does_not_leap_to_a_false_solution():
    """At full speed this station's pump would mix its tank, and so need full speed. It then collects 16 % less."""
    model, winter = (
        System(1358).model,
        {"simulation.start": 0, "simulation.duration": "20 d", "simulation.record_every": "1 h"},
    )
    hour, minute = (model.run(winter | {"simulation.step": step}) for step in ("1 h", "1 min"))
    # The heater's band is 2 K, and the two need not be in phase. A leap costs 25 K.
    assert hour["tank.temp_top"][1:] == pytest.approx(minute["tank.temp_top"][1:], abs=3)


HARD = {
    "a large draw's cold front": 1130,
    "a heater that reaches its set point early": 1145,
    "a pool under a modulated pump": 1149,
    "a coil under an unglazed collector": 1213,
    "a tap whose set point is barely in reach": 1155,
    "a heater among fifty nodes": 1266,
    "a pump that holds its collector's outlet": 2228,
    "a late start under an unglazed collector": 3642,
    "a pump that only peaks of the sun start": 3391,
    "a thermosiphon that runs backward at dawn": 3368,
    "a backup heater below the boiler's sensor": 3252,
    "a receiver that loses nearly all it gets": 3171,
    "a return at the temperature of a stratifier's mixed layer": 5604,
    "a heater that holds its set point against a circulation": 20329,
    "a tap whose pump leaps from rest in a long step": 20066,
    "a tap whose set point is just out of reach": 20352,
}


@pytest.mark.slow
@pytest.mark.parametrize("case", HARD)
def test_hard_random_systems(case):
    error, unconverged = step_error(HARD[case])
    assert abs(error) < 0.01 and not unconverged  # the bound of benchmarks/robustness.py


@pytest.mark.slow
@pytest.mark.parametrize("seed", [3542, 3596])
def test_a_heat_pump_that_warms_its_own_inlet(seed):
    assert abs(step_error(seed, HeatedHouse)[0]) < 0.01  # 1.4 % without its own sub-steps


@pytest.mark.parametrize("seed", [3396, 3688, 3784, 4389, 4463])
def test_heating_circuits_whose_valve_is_nearly_shut_converge(seed):
    assert examine(seed, HeatedHouse) == ([], False)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [10052, 20106])
def test_a_radiator_fed_at_the_rooms_temperature_converges(seed):
    assert step_error(seed, HeatedHouse)[1] == 0


@pytest.mark.slow
def test_a_heater_that_holds_its_set_point_in_a_strong_flow_has_one_right_power():
    assert examine(10924) == ([], False)


@pytest.mark.parametrize(("setpoint", "warns"), [(55.5, True), (50, False), (5, False)])
def test_a_heater_that_competes_with_a_boiler_draws_a_warning(setpoint, warns):
    """The boiler starts at 55.3 °C, so a heater at 55.5 °C races with it."""
    warnings = (
        System(1110).model.run({"simulation.duration": "1 d", "tank.heater_setpoint": setpoint}).warnings
    )
    assert any("trust only their sum" in text for text in warnings) == warns
