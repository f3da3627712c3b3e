"""Sub-steps that follow from the wiring: at a threshold of the sunlight, and between two sources of heat."""

import numpy as np
import pytest

import trnlite
from random_systems import System
from support import EXAMPLE, simulate
from trnlite import components as parts


def under_the_sun(step, summary, simulation=None, **components):
    """Ten clear days. Each passes a threshold at nearly the same time, so the errors of long steps add up."""
    return simulate(
        step, "10 d", summary, simulation, weather=parts.ClearSky(latitude=45, temp_mean=10),
        roof=parts.Surface(sky="weather.sky", tilt=60), **components,
    )  # fmt: skip


def once_through(step, threshold, summary=None, simulation=None):
    return under_the_sun(
        step, {"heat": "total(collector.heat)"} | (summary or {}), simulation,
        sunny=parts.Equation(expression=f"roof.irradiance.total > {threshold}"),
        mains=parts.FluidSource(flow="0.02 * sunny.value", temp=12),
        collector=parts.FlatPlateCollector(
            area=2, eta0=0.7, a1=4, irradiance="roof.irradiance", temp_air="weather.temp_air", inlet="mains.outlet"
        ),
    )  # fmt: skip


@pytest.mark.parametrize("threshold", [150, 400, 600])
@pytest.mark.parametrize("step", ["15 min", "1 h"])
def test_a_collector_that_the_sunlight_switches_does_not_depend_on_the_step(step, threshold):
    fine, coarse = once_through("1 min", threshold), once_through(step, threshold)
    # Each end of a day's five hours or more is placed within 2.5 min, at less than the mean power.
    assert coarse.summary["heat"] == pytest.approx(fine.summary["heat"], rel=0.012)
    assert coarse["mains.outlet.flow"] == pytest.approx(0.02 * coarse["sunny.value"], abs=1e-15)
    assert np.any((coarse["sunny.value"] > 0) & (coarse["sunny.value"] < 1))
    assert coarse.balance_error < 1e-12 and coarse.details["system"]["loops"] == []


def test_min_step_leaves_a_threshold_to_the_steps_mean():
    results = once_through("1 h", 600, simulation={"min_step": "1 h"})
    assert np.array_equal(results["sunny.value"], results["roof.irradiance.total"] > 600)


def test_a_threshold_in_the_summary_leaves_the_plant_alone():
    watched = once_through("1 h", 400, {"bright": "mean(roof.irradiance.total > 500)"})
    assert watched.summary["heat"] == once_through("1 h", 400).summary["heat"]


def test_the_night_takes_no_sub_steps():
    results = once_through("1 h", 400)
    assert results.details["solver"]["sub_steps"] == 12 * np.sum(results["roof.irradiance.total"] > 0)


def test_a_threshold_of_pv_power_is_found_within_the_step():
    def heat(step):
        return under_the_sun(
            step, {"heat": "total(tank.heater_heat)"},
            pv=parts.PVModule(rated_power=3000, irradiance="roof.irradiance", temp_air="weather.temp_air"),
            tank=parts.Tank(volume=20, heater_power=1500, heater_setpoint=90, heater_signal="pv.power > 1500"),
        ).summary["heat"]  # fmt: skip

    assert heat("1 h") == pytest.approx(heat("1 min"), rel=0.017)  # 5 min of five hours


@pytest.mark.parametrize("signal", ["sunny.value", "2 * roof.irradiance.total > 800"])
def test_a_flow_and_a_valve_that_the_same_threshold_works_move_together(signal):
    """The means of a step would send a share of a share down the branch, and the rest the other way."""
    results = under_the_sun(
        "1 h", None, sunny=parts.Equation(expression="roof.irradiance.total > 400"),
        mains=parts.FluidSource(flow="0.02 * sunny.value", temp=12),
        valve=parts.Diverter(inlet="mains.outlet", signal=signal),
    )  # fmt: skip
    assert not results["valve.outlet.flow"].any() and results["valve.branch.flow"].any()


def test_a_pump_that_the_sunlight_switches_keeps_its_loop():
    model = trnlite.load(EXAMPLE)
    given = {"pump.signal": "roof.irradiance.total > 350", "simulation.duration": "30 d"}
    coarse, fine = (model.run(given | {"simulation.step": step}) for step in ("1 h", "1 min"))
    assert coarse.summary["collected"] == pytest.approx(
        fine.summary["collected"], rel=0.005
    )  # as for the others
    assert coarse.details["system"]["loops"] == [["tank", "pump", "collector", "valve"]]


@pytest.mark.parametrize("seed", [1203, 1399, 3118])
def test_a_boiler_and_a_heater_share_a_load_alike_at_any_step(seed):
    """With sub-steps as their components ask for them, these are 3 to 15 % off."""
    model, days = System(seed).model, {"simulation.duration": "20 d"}
    coarse, fine = (model.run(days | {"simulation.step": step}).summary["energy"] for step in (3600, 60))
    assert coarse == pytest.approx(fine, rel=1e-3)  # the same sub-steps, solved from other first guesses


def test_a_heater_that_stays_off_costs_sub_steps_for_a_day_only():
    model, given = System(1203).model, {"simulation.step": 3600, "tank.heater_signal": 0}
    first, later = (
        model.run(given | {"simulation.duration": days}).details["solver"]["sub_steps"]
        for days in ("1 d", "5 d")
    )
    assert first >= 1440 and later - first < 1440
