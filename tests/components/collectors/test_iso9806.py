"""Quasi-dynamic collectors, tubes and concentrators."""

import math

import pytest

from support import simulate
from trnlite import components as parts

SHEET = {"area": 2, "eta0": 0.75, "a1": 3.5, "a2": 0.015, "irradiance": 800, "temp_air": 20}


@pytest.mark.parametrize("segments", [1, 8])
def test_steady_state_is_the_sheets(segments):
    inlet = {"temp": 50, "flow": 0.04}
    results = simulate(
        duration="3 h", a=parts.QuasiDynamicCollector(**SHEET, a5=7000, segments=segments, inlet=inlet),
        b=parts.FlatPlateCollector(**SHEET, rating_basis="mean", inlet=inlet),
    )  # fmt: skip
    assert results["a.heat"][-1] == pytest.approx(results["b.heat"][-1], rel=5e-4)  # the profile's curvature
    assert results.balance_error < 1e-12


@pytest.mark.parametrize("step", ["10 s", "1 h"])
def test_warms_without_flow_with_its_time_constant(step):
    results = simulate(
        step,
        "1 h",
        c=parts.QuasiDynamicCollector(**SHEET | {"a2": 0}, a5=7000, inlet={"temp": 20, "flow": 0}),
    )
    assert results["c.temps"][-1] == pytest.approx(20 + 600 / 3.5 * -math.expm1(-1.8), abs=1e-3)


def test_tubes_multiply_their_tables_and_turn_with_their_axis():
    tubes = {
        "iam_angles": [60],
        "iam_transverse": [1.4],
        "iam_longitudinal": [0.7],
        "inlet": {"temp": 20, "flow": 1},
    }
    sheet = SHEET | {"irradiance": {"beam": 1000, "transverse": -60, "longitudinal": 30}}
    results = simulate(
        a=parts.EvacuatedTubeCollector(**sheet, **tubes),
        b=parts.EvacuatedTubeCollector(**sheet, **tubes, tube_axis="level"),
    )
    assert [results["a.heat"][0], results["b.heat"][0]] == pytest.approx(
        [1500 * 1.4 * 0.85, 1500 * 0.7 * 1.2]
    )


def test_concentrator_on_a_fast_stream_is_one_at_that_temperature():
    trough = {
        "area": 10,
        "optical_efficiency": 0.7,
        "concentration": 25,
        "emittance": 0.14,
        "irradiance": 900,
        "temp_air": 25,
    }
    results = simulate(
        a=parts.Concentrator(**trough, temp_receiver=300),
        b=parts.Concentrator(**trough, inlet={"temp": 300, "flow": 1000}),
        dark=parts.Concentrator(**trough | {"irradiance": 0}, temp_receiver=300),
    )  # fmt: skip
    assert results["b.heat"] == pytest.approx(results["a.heat"], rel=1e-5)
    assert results["dark.heat"] == 0 and results.balance_error < 1e-9
