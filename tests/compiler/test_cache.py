"""The cache follows every edit, and no state of its folder can break a run."""

import json
import os
import shutil
import subprocess
import sys

import pytest

import trnlite
from support import EXAMPLE, process, write
from trnlite.base import cache

PARTS = """
import physics
from trnlite import Component, Output

class Lamp(Component):
    power = Output("W")
    def step(self, clock):
        self.power = physics.watts({volts})
"""
PHYSICS = "AMPS = {amps}\ndef watts(volts):\n    return volts * AMPS + {extra}\n"
DECK = """
[simulation]
duration = "1 h"
[components.lamp]
type = "parts.py:Lamp"
[summary]
power = "mean(lamp.power)"
"""


def lay(folder, volts=2.0, amps=3.0, extra=0.0):
    write(folder / "parts.py", PARTS.format(volts=volts))
    write(folder / "physics.py", PHYSICS.format(amps=amps, extra=extra))
    return write(folder / "lamp.toml", DECK)


def power(deck, **environment):
    done = process("-m", "trnlite", deck, "--json", environment=environment)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["summary"]["power"]


def test_edits_take_effect_in_one_process(workdir):
    for change, expected in (({}, 6), ({"volts": 4.0}, 12), ({"amps": 5.0}, 10), ({"extra": 1.0}, 7)):
        assert trnlite.load(lay(workdir / "house", **change)).run().summary["power"] == expected
    assert trnlite.load(lay(workdir / "other", amps=7.0)).run().summary["power"] == 14


def test_edit_of_equal_length_and_time_takes_effect_in_the_next_process(workdir):
    deck = lay(workdir / "house")
    stamp = (workdir / "house/physics.py").stat()
    assert power(deck) == 6
    lay(workdir / "house", amps=4.0)
    os.utime(workdir / "house/physics.py", ns=(stamp.st_atime_ns, stamp.st_mtime_ns))
    assert power(deck) == 8


def test_warm_run_compiles_nothing_and_imports_nothing_heavy(workdir):
    trnlite.load(EXAMPLE).run(
        {"simulation.duration": "1 d", "tank.volume": "200 L", "tank.heater_power": None}
    )
    script = (
        "import sys; from trnlite.cli import cli\n"
        f"cli([{str(EXAMPLE)!r}, '--set', 'simulation.duration=2 d', '--set', 'tank.nodes=7', '--set', 'tank.u_top=2',"
        "'--set', 'roof.sky_model=reindl', '--set', 'collector.iam_cutoff=60'], standalone_mode=False)\n"
        "print([m for m in 'numba pandas pvlib scipy pint networkx matplotlib plotly'.split() if m in sys.modules]"
        "+ [m for m in sys.modules if m.startswith('trnlite.components.ground')])"
    )
    done = process("-c", script)
    # Elsewhere than on Linux, compiled code gets the C library's functions through Numba.
    assert done.stdout.splitlines()[-1] == ("[]" if sys.platform == "linux" else "['numba', 'scipy']"), (
        done.stderr
    )


@pytest.mark.slow
def test_damaged_entries_and_an_unusable_folder_are_only_misses(workdir):
    deck = lay(workdir)
    assert power(deck) == 6
    skipped = shutil.ignore_patterns(".*", "weather*")
    # Wine lacks the call behind copytree's own way of copying.
    damaged = shutil.copytree(cache.folder(), workdir / "damaged", ignore=skipped, copy_function=shutil.copy)
    for number, entry in enumerate(sorted(damaged.iterdir())):
        data = entry.read_bytes()
        entry.write_bytes(data[: len(data) // 2] if number % 2 else data[:-1] + bytes([data[-1] ^ 1]))
    assert power(deck, TRNLITE_CACHE_DIR=str(damaged)) == 6
    assert power(deck, TRNLITE_CACHE_DIR=str(deck / "not-a-folder")) == 6


@pytest.mark.slow
def test_two_first_runs_at_once_leave_a_sound_cache(workdir):
    deck, environment = lay(workdir), {**os.environ, "TRNLITE_CACHE_DIR": str(workdir / "cache")}
    command = [sys.executable, "-m", "trnlite", str(deck), "--json"]
    runs = [subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) for _ in range(2)]
    assert [json.loads(run.communicate()[0])["summary"]["power"] for run in runs] == [6, 6]
    third = process(*command[1:], environment=environment)
    assert third.returncode == 0 and "Compiling" not in third.stderr, third.stderr
    assert trnlite.read("lamp.h5").complete


@pytest.mark.skipif(
    not hasattr(os, "geteuid"), reason="Windows has no user ids, and the check is not made there"
)
def test_another_users_entry_is_not_trusted(tmp_path, monkeypatch):
    monkeypatch.setenv("TRNLITE_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda real=os.geteuid(): real + 1)  # noqa: B008
    cache.write("code", "key", b"machine code")
    assert len(list(tmp_path.iterdir())) == 1
    assert cache.read("code", "key") is None


def test_plug_in_is_found_by_its_entry_point_and_a_broken_one_does_no_harm(workdir):
    lay(workdir / "site")
    write(workdir / "site/lamps-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: lamps\nVersion: 1.0\n")
    write(
        workdir / "site/lamps-1.0.dist-info/entry_points.txt",
        "[trnlite.components]\nLamp = parts:Lamp\nBad = nowhere\n",
    )
    deck = write(workdir / "named.toml", DECK.replace("parts.py:", ""))
    done = process(
        "-m", "trnlite", deck, "--json", "--no-python", environment={"PYTHONPATH": str(workdir / "site")}
    )
    assert json.loads(done.stdout)["summary"]["power"] == 6
