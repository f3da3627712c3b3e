"""Iteration, relaxation, switches, sub-steps and what is said when they fail."""

import numpy as np
import pytest

import trnlite
from parts import Pass, Radiator
from support import simulate
from trnlite import Component, Input, Outlet, Output, State, Switch
from trnlite.components import FluidSource, HeatingCircuit, HeatSink, Tank, TemperingValve


class Clerk(Component):
    x = Input(None)
    limit = Input("s", default=None)
    y = Output(None)
    age = State("s")
    commits = State()
    outlet = Outlet()

    def step(self, clock):
        if self.limit is not None:
            clock.limit(self.limit)
        self.y = self.x
        self.age += clock.dt
        self.outlet.temp = self.outlet.flow = clock.time / 900

    def commit(self, clock):
        self.commits += 1


class Contrary(Component):
    seen = Input()
    signal = Output()
    on = Switch()

    def step(self, clock):
        self.signal = 1.0 if self.on else 0.0

    def switch(self, clock):
        self.on = self.seen < 0.5


class Calendar(Component):
    fields = Output(size=4)

    def step(self, clock):
        self.fields[0], self.fields[1], self.fields[2], self.fields[3] = (
            clock.month,
            clock.day,
            clock.weekday,
            clock.hour,
        )


@pytest.mark.parametrize("gain", [0.5, 0.999, -0.999, -3, -50])
def test_linear_loop_reaches_its_fixed_point_however_slow_or_unstable(gain):
    results = simulate(a=Pass(x=f"7 + {gain} * a.y"))
    # A residual of 1e-7 of the value is an error of 1e-4 at a gain of 0.999.
    assert (results["a.y"][0], results.unconverged_steps) == (pytest.approx(7 / (1 - gain), rel=2e-4), 0)


@pytest.mark.parametrize("gain", [0.2, -0.2])
def test_brisk_linear_loop_is_extrapolated_to_its_fixed_point(gain):
    results = simulate(a=Pass(x=f"7 + {gain} * a.y"))
    # Two passes give the line, and a third confirms it. Substitution alone takes a dozen, and stops 1e-8 short.
    assert results.details["solver"]["calls"] <= 2 * 3
    assert results["a.y"][0] == pytest.approx(7 / (1 - gain), rel=1e-13)


def test_loop_of_pure_logic_is_reported_with_time_port_and_residual():
    results = simulate(duration="3 h", x=Pass(x="1 - x.y"))
    assert results.unconverged_steps == 3
    for words in ("1 January at 01:00", "loop x -> x", "x.y keeps alternating between 0 and 1", "residual 1"):
        assert words in results.warnings[0]


def test_run_fails_past_max_unconverged():
    with pytest.raises(trnlite.RunError, match=r"(?s)does not settle.*stopped at 3 unconverged"):
        simulate(duration="9 h", simulation={"max_unconverged": 2}, x=Pass(x="1 + x.y"))


@pytest.mark.parametrize("iterations", [1, 20])
def test_state_advances_once_however_often_step_runs(iterations):
    results = simulate(duration="2 h", simulation={"max_iterations": iterations}, a=Clerk(x="1 + a.y"))
    assert results.details["solver"]["calls"] >= 2 * iterations
    assert (list(results["a.age"]), list(results["a.commits"])) == ([3600, 7200], [1, 2])


def test_chattering_equation_is_named_and_still_conserves_energy():
    results = simulate(
        "10 min", "6 h", logic=Pass(x="tank.temp_top < 60"),
        tank=Tank(volume=0.05, nodes=1, temp_initial=59, heat_input="9000 * logic.y", load_inlet="radiator.outlet"),
        radiator=Radiator(ua=50, inlet={"temp": "tank.temp_top", "flow": 0.05}),
    )  # fmt: skip
    assert results.unconverged_steps > 0
    assert "logic" in results.warnings[0] and "alternating between 0 and 1" in results.warnings[0]
    assert results.balance_error < 1e-6


def test_switch_that_undoes_itself_gives_its_mean_effect_and_is_counted():
    results = simulate(duration="4 h", a=Contrary(seen="2 * a.signal"))
    assert results["a.signal"] == pytest.approx([0.25] * 4, abs=2**-8)  # the share is found by seven halvings
    assert (results.details["solver"]["stuck_steps"], results.unconverged_steps, results.warnings) == (
        {"a": 4},
        0,
        [],
    )


def test_switch_can_be_made_to_alternate_as_in_trnsys():
    results = simulate(duration="4 h", simulation={"cycling": "alternate"}, a=Contrary(seen="a.signal"))
    assert list(results["a.signal"]) == [1, 0, 1, 0]
    assert '"a" switched back and forth in 4 steps' in results.warnings[0]


@pytest.mark.parametrize(
    ("source", "word"), [("sqrt(7200 - time)", "NaN"), ("1 / (time - 10800)", "infinite")]
)
def test_nan_names_time_loop_and_signal(source, word):
    with pytest.raises(
        trnlite.RunError, match=f"for a.x became {word} on 1 January at 03:00, in the loop a -> b -> a"
    ):
        simulate(duration="5 h", a=Pass(x=f"{source} + 0.1 * b.y"), b=Pass(x="a.y"))


def test_sub_steps_stay_within_their_block_and_give_means():
    results = simulate(fine=Clerk(x=0, limit=900), after=Clerk(x="fine.outlet.temp"))
    assert (results["fine.commits"], results["after.commits"], results["fine.age"]) == (4, 1, 3600)
    assert results["fine.outlet.flow"] == 2.5
    assert results["after.y"] == (1 + 4 + 9 + 16) / 10  # weighted by flow


@pytest.mark.parametrize(("min_step", "commits"), [("1 min", 60), ("20 min", 3), ("1 h", 1)])
def test_min_step_bounds_sub_steps(min_step, commits):
    assert simulate(simulation={"min_step": min_step}, a=Clerk(x=0, limit=0))["a.commits"] == commits


@pytest.mark.parametrize("start", ["30 December", "2023-12-30"])
def test_clock_follows_the_calendar_over_years(start):
    import pandas as pd

    results = simulate("8 h", "1500 d", simulation={"start": start}, c=Calendar())
    middle = pd.DatetimeIndex(results.timeline.datetimes(results.time - 4 * 3600))
    month, day, weekday, hour = results["c.fields"].T
    assert np.array_equal(month, middle.month) and np.array_equal(hour, middle.hour)
    assert day.max() == (366 if "2023" in start else 365)
    if "2023" in start:
        assert np.array_equal(day, middle.day_of_year) and np.array_equal(weekday, middle.day_of_week)


@pytest.mark.parametrize("load", [0.03, 0.3, 3, 30])
def test_a_stream_that_circles_through_a_tiny_load_finds_where_its_valve_opens(load):
    """Until then each pass takes off the same few mK, which tells nothing of how far there is to go."""
    results = simulate(
        "10 min", "1 h",
        tank=Tank(volume=1, temp_initial=50, load_inlet="circuit.outlet"),
        sink=HeatSink(inlet="circuit.supply", load=f"if(time < 20 min, 2000, {load})"),
        circuit=HeatingCircuit(
            max_flow=0.1, setpoint="if(time <= 20 min, 35, 34.4)", inlet="tank.load_outlet", return_inlet="sink.outlet"
        ),
    )  # fmt: skip
    assert results.unconverged_steps == 0
    assert results["circuit.supply.temp"][2:] == pytest.approx(34.4, abs=1e-4)  # ten tolerances


def test_foreseen_wires_save_passes_and_change_nothing():
    """A draw of constant flow cools a tank smoothly, and its valve follows. Holding the wires would take two passes."""

    def run(tolerance):
        return simulate(
            "1 min", "4 h", simulation={"tolerance": tolerance},
            mains=FluidSource(flow=0.01, temp=10),
            tank=Tank(volume=0.3, nodes=1, temp_initial=80, load_inlet="v.to_tank"),
            v=TemperingValve(inlet="mains.outlet", temp_hot="tank.load_outlet.temp", setpoint=40),
        )  # fmt: skip

    results, strict = run(1e-5), run(1e-10)
    assert results.details["solver"]["calls"] < 3.3 * 240  # one call of each component in nearly every step
    assert results["tank.temp_top"] == pytest.approx(strict["tank.temp_top"], abs=1e-4)  # ten tolerances
