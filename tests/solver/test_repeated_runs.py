"""What makes a repeated run quicker changes none of its bits."""

from pathlib import Path

import numpy as np
import pytest

import trnlite
from support import EXAMPLE, write
from trnlite.solver.kernel.tables import READING

PLANTS = Path(__file__).with_name("plants")


@pytest.mark.parametrize("deck", [EXAMPLE, *sorted(PLANTS.glob("[fr]*.toml"))], ids=lambda path: path.stem)
def test_specialised_kernel_gives_the_same_bits(deck, monkeypatch):
    from trnlite.solver import builds

    runs, settings = (
        [],
        {"simulation.step": "1 h", "simulation.duration": "20 d", "summary.peak": "max(tank.temp_top)"},
    )
    settings |= {"collector.area": 1.5} if deck == EXAMPLE else {}  # so that its pump cycles
    for choice in ("never", "always"):
        monkeypatch.setenv("TRNLITE_SPECIALISE", choice)
        runs.append(
            trnlite.load(deck).run(settings | {"simulation.record_every": "2 h" if deck == EXAMPLE else None})
        )
    assert builds._specialised and runs[0].summary == runs[1].summary
    assert all(np.array_equal(runs[0][name], runs[1][name]) for name in runs[0])
    assert runs[0].details["energy"] == runs[1].details["energy"]


def test_specialised_kernel_gives_the_same_bits_with_ceilings_and_foreseen_wires(monkeypatch):
    given, summaries = {"pump.signal": "roof.irradiance.total > 350", "simulation.duration": "3 d"}, []
    for choice in ("never", "always"):
        monkeypatch.setenv("TRNLITE_SPECIALISE", choice)
        summaries.append(
            [trnlite.load(EXAMPLE).run(given | {"simulation.step": s}).summary for s in (60, 3600)]
        )
    assert summaries[0] == summaries[1]


CHANGES = [
    {}, {"collector.area": 6}, {"collector.area": 6, "tank.volume": "200 L"}, {"pump.max_flow": "2 L/min"},
    {"tank.temp_initial": 55}, {"tank.nodes": 4}, {"temp_tap": 45}, {"draw.daily_volume": 0.1}, {"tank.volume": 300},
    {"summary.size": "tank.volume"}, {"summary.size": "tank.volume", "tank.volume": 0.2}, {"roof.tilt": 20}, {},
    {"controller.high_limit": "300 K"}, {"controller.high_limit": "tank.temp_top - 1 K"}, {"controller.high_limit": 30},
    {"summary.slope": "roof.tilt"}, {"summary.slope": "roof.tilt", "roof.tilt": 30}, {"roof.tilt": np.full(1200, 9.0)},
]  # fmt: skip


def test_a_model_that_is_run_again_gives_what_a_new_one_would():
    base = {
        "simulation.duration": "5 d",
        "collector.area": 4,
        "tank.volume": 0.3,
        "pump.max_flow": 0.04,
        "roof.tilt": 40,
        "controller.high_limit": 85,
    }
    base |= {"tank.temp_initial": 20, "tank.nodes": 10, "temp_tap": 50, "draw.daily_volume": 0.2}
    model, programs = trnlite.load(EXAMPLE), []
    for change in CHANGES:
        again, new = model.run(base | change), trnlite.load(EXAMPLE).run(base | change)
        programs += [kept.program for kept in model._kept]
        for details in (again.details, new.details):
            del details["solver"]["seconds"]
        assert again.details == new.details and all(np.array_equal(again[name], new[name]) for name in new)
    assert programs[0] is programs[2] and programs[-7] is programs[-6]
    with pytest.raises(trnlite.InputError, match="volume must be above 0"):
        model.run(base | {"tank.volume": -1})
    model.run(base)
    with pytest.raises(trnlite.InputError, match="tilt runs from"):
        model.run(base | {"roof.tilt": 200})


def test_a_model_that_is_run_again_sees_a_changed_file(workdir):
    model = trnlite.Model(step="1 h", duration="1 h", summary={"x": "mean(data.x)"})
    model.add(
        "data", trnlite.components.DataReader(file="x.csv", columns={"x": "x"}, interval="1 h", stamp="start")
    )
    for value in (1, 2):
        write("x.csv", f"x\n{value}\n{value}\n")
        assert model.run().summary["x"] == value


SKIES = {
    "shaped": {"type": "Weather", "file": "example:greensboro"},
    "akima": {"type": "Weather", "file": "example:greensboro", "interpolation": "akima"},
    "clear": {"type": "ClearSky", "latitude": 68, "temp_mean": 10},
    "synthetic": {"type": "SyntheticWeather", "latitude": 30, "clearness": 0.6, "temp_mean": 15, "seed": 1},
}


def is_replaying(model):
    return model._kept[0].program.kernel.replay.mode == READING


@pytest.mark.parametrize("step", ["20 min", "1 h", "90 min"])
@pytest.mark.parametrize("sky", SKIES)
def test_sunlight_from_an_earlier_run_is_that_of_a_new_one(sky, step):
    """The tank is so small that its sub-steps ask for their own sun, between steps that are replayed."""
    base = {"components.weather": SKIES[sky], "simulation.step": step, "simulation.record_every": None}
    base |= {"simulation.start": "1 June", "simulation.duration": "6 d"}
    model = trnlite.load(EXAMPLE)
    for volume in (0.3, 0.2, 0.04):
        again = model.run(base | {"tank.volume": volume})
    new = trnlite.load(EXAMPLE).run(base | {"tank.volume": volume})
    assert is_replaying(model) and new.details["solver"]["sub_steps"] > 100
    assert again.summary == new.summary and all(np.array_equal(again[name], new[name]) for name in new)


def test_sunlight_is_worked_out_again_when_a_surface_changes():
    model, base = (
        trnlite.load(EXAMPLE),
        {"simulation.duration": "5 d", "roof.rows": 3, "roof.slant_length": 2},
    )
    sun, replays = [], []
    for pitch in (3, 3, 3, 6, 6, 6, 3):
        sun.append(model.run(base | {"roof.row_pitch": pitch}).summary["irradiation"])
        replays.append(is_replaying(model))
    assert sun == [sun[0]] * 3 + [sun[3]] * 3 + [sun[0]] and sun[3] > sun[0]
    assert replays == [False, False, True, False, False, True, False]


def test_a_surface_that_warns_does_so_in_every_run():
    model, facing_north = trnlite.load(EXAMPLE), {"simulation.duration": "20 d", "roof.azimuth": 0}
    assert all("faces away" in "".join(model.run(facing_north).warnings) for _ in range(4))


@pytest.mark.parametrize("days", [2, 100])
def test_a_series_in_memory_is_one_piece_and_is_not_copied_again(days):
    """Short and long runs are laid out differently. Programs hand the arrays to code that reads raw memory."""
    results = trnlite.load(EXAMPLE).run({"simulation.duration": f"{days} d", "simulation.record_every": None})
    first, second = results["tank.temp_top"], results["tank.temp_top"]
    assert first.flags.c_contiguous and np.shares_memory(first, second)
    assert results["tank.temps"][:, 0] == pytest.approx(first, abs=5)  # end values against means
