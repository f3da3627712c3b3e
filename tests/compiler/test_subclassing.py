"""Users' classes behave as in any Python, compiled or not."""

import math

import numpy as np
import pytest

import trnlite
from parts import HOT, RADIATED, Radiator
from support import simulate
from trnlite import Component, Inlet, Input, Output, Parameter, State
from trnlite.components import Tank

FACTORS = [1.0, 2.0, 4.0]


def halve(x):
    return 0.5 * x


class Half(Radiator):
    def effectiveness(self, capacity_rate):
        return halve(super().effectiveness(capacity_rate))


class Counted(Half):
    calls = State("1")

    def step(self, clock):
        super().step(clock)
        self.calls += 1


class Explicit(Radiator):
    def step(self, clock):
        Radiator.step(self, clock)
        self.heat *= 2


class Everything(Component):
    GAIN = 3.0
    count = Parameter(kind=int, default=3)
    mode = Parameter(choices=["up", "down"], default="up")
    ceiling = Parameter(default=None)
    table = Parameter(kind=list, default=[0, 10, 40])
    extra = Input(default=None)
    terms = Input(None, many=True, default=None)
    inlets = Inlet(many=True, optional=True)
    levels = State(size="count", initial=1)
    shares = Output(size="count")
    value = Output()
    flow = Output("kg/s")

    def setup(self):
        self.grid = np.arange(3.0)
        self.commits = 0
        self.seconds = 0

    @property
    def sign(self):
        return 1.0 if self.mode == "up" else -1.0

    @staticmethod
    def square(x, plus=0.0):
        return x * x + plus

    def step(self, clock):
        for i in range(self.count):
            self.levels[i] += self.sign * FACTORS[i]
        self.shares = self.levels / np.sum(np.abs(self.levels))
        value = (
            self.square(np.interp(1.5, self.grid, self.table), plus=self.GAIN) + clock.month + self.commits
        )
        for term in self.terms:
            value += term
        if self.extra is not None:
            value += self.extra
        self.value = value if self.ceiling is None else min(value, self.ceiling)
        self.flow = 0.0
        for inlet in self.inlets:
            self.flow += inlet.flow

    def commit(self, clock):
        self.commits += 1
        self.seconds += clock.dt / 7

    def finish(self):
        self.context.note("sevenths", self.seconds, "s")


class EverythingInPython(Everything):
    compiled = False


def python_components(results):
    return results.details["solver"]["python_components"]


def test_radiator_matches_its_closed_form():
    results = simulate(duration="3 h", radiator=Radiator(ua=100, inlet=HOT))
    assert results["radiator.heat"] == pytest.approx(RADIATED)
    assert results["radiator.delivered"] == pytest.approx(RADIATED * results.time)
    assert (results.warnings, python_components(results)) == ([], [])
    assert results.balance_error == 0  # it declares no energy, so it lies outside the balance


def test_overrides_super_and_explicit_base_calls_compile():
    results = simulate(a=Counted(ua=100, inlet=HOT), b=Explicit(ua=100, inlet=HOT))
    assert results["a.heat"] == pytest.approx(RADIATED / 2)
    assert results["b.heat"] == pytest.approx(RADIATED * 2)
    assert (results["a.calls"], python_components(results)) == (1, [])


@pytest.mark.parametrize(
    ("settings", "first"),
    [({}, 629), ({"mode": "down", "ceiling": 100}, 100), ({"extra": 1, "terms": [2, "time"]}, 4232)],
)
def test_compiled_and_python_agree_on_every_feature(settings, first):
    settings = {**settings, "inlets": [HOT, HOT]}
    results = simulate(duration="2 h", a=Everything(**settings), b=EverythingInPython(**settings))
    assert (results.warnings, python_components(results)) == ([], ["b"])
    for port in ("levels", "shares", "value", "flow"):
        assert results[f"a.{port}"] == pytest.approx(results[f"b.{port}"], rel=1e-14)
    assert (results["a.value"][0], results["a.flow"][0], results["a.levels"].shape) == (first, 0.2, (2, 3))


def test_a_whole_number_from_setup_can_become_a_fraction():
    assert simulate(a=Everything()).notes["sevenths"] == pytest.approx(3600 / 7)


def test_library_class_with_super_and_an_undeclared_gain_is_named_as_the_leak():
    class Warmed(Tank):
        def step(self, clock):
            super().step(clock)
            self.load_outlet.temp += 1

    results = simulate(tank=Warmed(volume=0.3, temp_initial=60, load_inlet={"temp": 10, "flow": 0.01}))
    assert python_components(results) == []
    assert results.balance_error > 0.01
    assert '"tank" creates 0.0419 kWh' in results.warnings[0]


def test_fallback_gives_one_notice_with_line_and_reason():
    class Lookup(Radiator):
        def setup(self):
            self.known = {"factor": 2}

        def effectiveness(self, capacity_rate):
            return self.known["factor"] * super().effectiveness(capacity_rate)

    results = simulate(a=Lookup(ua=100, inlet=HOT), b=Lookup(ua=100, inlet=HOT))
    assert results["a.heat"] == pytest.approx(2 * RADIATED)
    (notice,) = results.warnings
    assert f"test_subclassing.py line {Lookup.effectiveness.__code__.co_firstlineno + 1}" in notice
    assert '"known"' in notice


@pytest.mark.parametrize("is_compiled", [True, False])
def test_exception_names_component_time_and_message(is_compiled):
    class Fragile(Component):
        compiled = is_compiled
        age = State("s")

        def step(self, clock):
            self.age += clock.dt
            if self.age > 2.5 * 3600:
                raise ValueError("worn out")

    with pytest.raises(trnlite.RunError, match=r'"part" failed on 1 January at 03:00.*worn out'):
        simulate(duration="5 h", part=Fragile())


def test_index_past_an_array_is_an_error_and_not_a_corruption():
    class Careless(Component):
        cells = State(size=2)

        def step(self, clock):
            self.cells[int(clock.time)] = 1.0

    with pytest.raises(trnlite.RunError, match="IndexError"):
        simulate(part=Careless())


def test_class_without_source_compiles_and_follows_its_globals():
    scope = {"trnlite": trnlite, "math": math, "RATE": 2.0}
    exec(
        "def twice(x):\n    return RATE * x\n"
        "class Typed(trnlite.Component):\n    y = trnlite.Output()\n"
        "    def inner(self):\n        return twice(math.e)\n"
        "    def step(self, clock):\n        self.y = self.inner()\n"
        "class Child(Typed):\n    def inner(self):\n        return super().inner() + 1\n",
        scope,
    )
    results = simulate(a=scope["Typed"](), b=scope["Child"]())
    assert (results["a.y"], results["b.y"]) == (2 * math.e, 2 * math.e + 1)
    assert python_components(results) == ["b"]  # super() needs the source
    scope["RATE"] = 3.0
    assert simulate(a=scope["Typed"]())["a.y"] == 3 * math.e


def test_printing_from_step_works(capfd):
    class Chatty(Component):
        def step(self, clock):
            print("at", clock.time)

    simulate(part=Chatty())
    assert "at 3600.0" in capfd.readouterr().out


def test_bad_declarations_fail_when_the_class_is_made():
    with pytest.raises(TypeError, match="no Inlet"):
        type("Bad", (Component,), {"outlet": trnlite.Outlet(of="nothing")})
    with pytest.raises(TypeError, match="taken"):
        type("Bad", (Component,), {"step": Parameter()})
