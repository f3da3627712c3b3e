"""The pool, the variable-volume tank, and the PID controller on a tank."""

import math

import pytest

from support import simulate
from trnlite.components import PIDController, Pool, Tank, VariableVolumeTank

POOL = {"area": 50, "volume": 70, "ghi": 200, "temp_air": 26, "temp_sky": 16, "humidity": 0.75}


def test_pool_settles_where_its_surface_balances_and_a_cover_warms_it():
    results = simulate("6 h", "90 d", a=Pool(**POOL), b=Pool(**POOL, covered=1))
    t = results["a.temp"][-1]

    def antoine(temp):
        return 10 ** (8.07131 - 1730.63 / (233.426 + temp)) * 0.133322

    sky = 0.95 * 5.67e-8 * ((t + 273.15) ** 4 - 289.15**4)
    assert 170 - 7.2 * (t - 26) - sky - 117.5 * (antoine(t) - 0.75 * antoine(26)) == pytest.approx(
        0, abs=1
    )  # of 170 W/m²
    assert results["b.temp"][-1] > t + 5 and results.balance_error < 1e-9


@pytest.mark.parametrize("step", ["1 min", "1 h"])
def test_variable_tank_fills_mixes_and_overflows(step):
    tank = VariableVolumeTank(
        max_volume=0.46, min_volume=0.05, initial_volume=0.1, inlet={"temp": 66, "flow": 0.1}
    )
    results = simulate(step, "2 h", t=tank)
    assert results["t.energy"][-1] / (460 * 4190) == pytest.approx(66 - 10 * math.exp(-360 / 460), abs=1e-3)
    assert results["t.overflow.flow"].mean() == pytest.approx(0.05) and results.balance_error < 1e-12


def test_variable_tank_gives_no_more_than_it_has():
    tank = VariableVolumeTank(
        max_volume=1, min_volume=0.1, initial_volume=0.4, demand=1, inlet={"temp": 20, "flow": 0}
    )
    assert simulate(t=tank)["t.outlet.flow"][0] * 3600 == pytest.approx(300)


@pytest.mark.parametrize("step", ["10 s", "1 h"])
@pytest.mark.parametrize(("integral_time", "expected"), [(None, 20 + 40 * 10 / 11), ("20 min", 60)])
def test_pid_offset_is_the_textbooks(step, integral_time, expected):
    results = simulate(
        step, "24 h", tank=Tank(volume=0.05, nodes=1, ua=30, heat_input="3000 * pid.signal"),
        pid=PIDController(measured="tank.temp_mean", setpoint=60, mode="heating", gain=0.1,
            integral_time=integral_time),
    )  # fmt: skip
    assert (results["tank.temp_mean"][-1], results.unconverged_steps) == (
        pytest.approx(expected, abs=0.01),
        0,
    )
