"""A way to write small TRNSYS decks."""

import textwrap

import pytest

import trnlite
from support import write


@pytest.fixture
def dck(workdir):
    """Run a deck whose printer shows ``shown``, and return the results."""

    def run(body, shown="", simulation="0 1 1", interval=1, overrides=None):
        sources = shown.split()
        labels = " ".join(f"c{i}" for i in range(len(sources)))
        printer = (
            f"UNIT 99 TYPE 25\nPAR 10\n{interval} 0 1e6 30 0 0 -1 -1 0 1\nINPUTS {len(sources)}\n{shown}\n"
        )
        text = (
            f"SIMULATION {simulation}\n{textwrap.dedent(body)}\n{printer}{labels}\nASSIGN out.txt 30\nEND\n"
        )
        return trnlite.load(write("deck.dck", text)).run(overrides)

    return run
