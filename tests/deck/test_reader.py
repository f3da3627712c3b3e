"""Decks as files: encodings, lines, extends and overrides."""

import datetime
import pickle

import pytest

import trnlite
from support import write
from trnlite import InputError
from trnlite.deck.lines import key_lines

BASE = """
title = "Depósito"
[simulation]
step = "1 h"
duration = "2 h"
[constants]
size = "2 * half"
half = "150 L"
[components.tank]
type = "Tank"
volume = "size"
ua = 2
temp_initial = 60
[components.spare]
type = "Tank"
volume = 1
[summary]
volume = "tank.volume"
loss = "total(tank.loss)"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_deck_as_notepad_saves_it(workdir, encoding):
    (workdir / "año.toml").write_bytes(BASE.replace("\n", "\r\n").encode(encoding))
    results = trnlite.load("año.toml").run()
    assert (results.title, results.summary["volume"]) == ("Depósito", pytest.approx(0.3))


def test_lines_skip_strings_comments_and_lists():
    text = (
        'a = """\n[x]\nb = 1"""\n# [y]\n[t . "u v"] # ]\nc = [\n [1], # d = 2\n "]",\n]\ne.f = {g = 1}\nh = 1'
    )
    expected = {("a",): 1, ("t",): 5, ("t", "u v"): 5, ("t", "u v", "c"): 6, ("t", "u v", "h"): 11}
    assert key_lines(text) == expected | {("t", "u v", "e"): 10, ("t", "u v", "e", "f"): 10}


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        (r'file = "C:\Users\me\weather.epw"', "forward slashes"),
        ("volume = 300 L", "in quotes"),
        ("volume = 0,3", "with a point"),
        ("type = “Tank”", "straight quotes"),
        ('name = "again"', "twice"),
    ],
)
def test_broken_toml_gets_its_line_and_a_hint(workdir, line, hint):
    with pytest.raises(InputError, match=f"line 3: .*{hint}"):
        trnlite.load(write("deck.toml", f'[components.a]\nname = "x"\n{line}\n'))


def test_backslash_that_is_valid_toml_gets_the_hint_too(workdir):
    deck = write("deck.toml", '[components.w]\ntype = "Weather"\nfile = "data\\tmy.epw"\n')
    with pytest.raises(InputError, match=r"line 3: .*forward slashes"):
        trnlite.load(deck).check()


def test_extends_states_only_what_differs(workdir):
    write("common/base.toml", BASE)
    write(
        "middle.toml", 'extends = "common/base.toml"\nremove = ["spare", "tank.ua"]\n[constants]\nhalf = 0.1'
    )
    results = trnlite.load(write("top.toml", 'extends = "middle.toml"\n[components.tank]\nnodes = 3')).run()
    assert results.summary == {"volume": 0.2, "loss": 0}
    assert (results["tank.temps"].shape, "spare.temps" in results) == ((2, 3), False)
    assert list(results.details["base_decks"]) == ["middle.toml", "base.toml"]


def test_problem_names_the_deck_that_holds_it_and_files_are_relative_to_that(workdir):
    write("common/base.toml", '[components.w]\ntype = "Weather"\nfile = "site.epw"\n')
    top = write("top.toml", 'extends = "common/base.toml"\n[components.w]\nnonsense = 1')
    with pytest.raises(
        InputError, match=r"(?s)(?=.*base.toml line 3: .*common.site.epw)(?=.*\n  line 3: .*nonsense)"
    ):
        trnlite.load(top).check()


def test_extends_cycle_is_refused(workdir):
    write("b.toml", 'extends = "a.toml"')
    with pytest.raises(InputError, match="leads back"):
        trnlite.load(write("a.toml", 'extends = "b.toml"'))


def test_overrides_hold_for_one_run_and_the_model_pickles(workdir):
    model = trnlite.load(write("deck.toml", BASE))
    assert model.run({"half": "50 L", "simulation.step": "1 min"}).summary["volume"] == pytest.approx(0.1)
    assert pickle.loads(pickle.dumps(model)).run().summary["volume"] == pytest.approx(0.3)
    for name, hint in (
        ("hlaf", "half"),
        ("tnak.volume", "tank"),
        ("tank.volum", "volume"),
        ("simulation.stp", "step"),
    ):
        with pytest.raises(InputError, match=f'override {name}: .*Did you mean "{hint}"'):
            model.run({name: 1})


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("1 June", "2001-06-01 00:00"),
        ("Jun 1 06:30", "2001-06-01 06:30"),
        ("06-01 06:30", "2001-06-01 06:30"),
        ("3624 h", "2001-06-01 00:00"),
        (86400, "2001-01-02 00:00"),
        ("2024-02-29T12:00", "2024-02-29 12:00"),
        (datetime.date(2024, 3, 1), "2024-03-01 00:00"),
    ],
)
def test_start(workdir, start, expected):
    results = trnlite.load(write("deck.toml", BASE)).run({"simulation.start": start})
    assert f"{results.timeline.datetime(0):%Y-%m-%d %H:%M}" == expected


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"simulation.start": "01/06/2024"}, "either way round"),
        ({"simulation.start": "30 February"}, "no such date"),
        ({"simulation.step": "7 min"}, "whole number of steps"),
        ({"simulation.record_every": "90 min"}, "whole number of steps"),
        ({"simulation.step": "1 s", "simulation.duration": "40 years"}, r"limit of 10\^9"),
        ({"simulation.step": "1 s", "simulation.duration": "30 years"}, "memory"),
        ({"tank.nodes": 501}, "1 to 500"),
        ({"half": "size"}, "depends on itself"),
    ],
)
def test_limits_and_bad_settings(workdir, change, cause):
    with pytest.raises(InputError, match=cause):
        trnlite.load(write("deck.toml", BASE)).run(change)


def test_limits_on_size(workdir):
    with pytest.raises(InputError, match="limit of 10 MB"):
        trnlite.load(write("large.toml", "#" * (10 * 1024**2 + 1)))
    with pytest.raises(InputError, match="limit of 10,000"):
        trnlite.load(write("many.toml", "".join(f"[components.c{i}]\n" for i in range(10_001)))).check()
