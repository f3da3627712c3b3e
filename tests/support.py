"""Helpers shared by the tests."""

import os
from pathlib import Path

import pytest

import trnlite

ROOT = Path(__file__).resolve().parent.parent
DECKS = ROOT / "decks"
EXAMPLE = DECKS / "solar-water-heater.toml"


def reference(name):
    """The path of someone else's file, such as ``weather/mannheim.epw``, or a skip if none are at hand."""
    folder = os.environ.get("TRNLITE_REFERENCE_DIR")
    if not folder:
        pytest.skip("TRNLITE_REFERENCE_DIR is not set: outside reference files are not in the repository")
    path = Path(folder, name).resolve()
    if not path.exists():
        pytest.fail(f"{path} is missing")
    return path


def simulate(step="1 h", duration="1 h", summary=None, simulation=None, **components):
    """Run components, given by name, in memory."""
    model = trnlite.Model(step=step, duration=duration, summary=summary, **(simulation or {}))
    for name, component in components.items():
        model.add(name, component)
    return model.run()
