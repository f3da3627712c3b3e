"""Files of every released format still open, whole. They were written once, and are never written again."""

import pytest

import trnlite
from support import ROOT, cli

FOLDER = ROOT / "tests/results/formats"
END = pytest.approx(54.862, abs=0.001)  # 300 kg with 2 W/K, from 60 °C for a day in a room at 20 °C


def test_run_of_version_1():
    results = trnlite.read(FOLDER / "v1-run.h5")
    assert (results.title, results.complete, results.summary) == (
        "The reference tank cools",
        True,
        {"end": END},
    )
    assert results.time.tolist() == [21600, 43200, 64800, 86400]
    assert (results["tank.temps"][-1, 0], results.series["tank.temps"].kind) == (END, "end")
    assert results.monthly()["tank.loss"].iloc[0] == pytest.approx(
        300 * 4190 * (60 - 54.862) / 3.6e6, rel=1e-3
    )
    assert "tank.load_outlet.flow" in results and "ua = 2" in results.details["deck"]


def test_studies_of_version_1():
    sweep, fit = trnlite.read(FOLDER / "v1-sweep.h5"), trnlite.read(FOLDER / "v1-fit.h5")
    assert (list(sweep["tank.ua"]), list(sweep["end"]), sweep.monthly["end"][1, 0]) == (
        [0, 2],
        [60, END],
        END,
    )
    assert fit.parameters == {"tank.ua": pytest.approx(2, abs=0.01)}


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.iterdir()))
def test_each_has_a_report(name, workdir):
    assert cli("report", FOLDER / name, "-o", "page.html").exit_code == 0
