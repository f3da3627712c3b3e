"""Runs seeded random systems: "python benchmarks/robustness.py [COUNT [YEARS [FIRST]]]".

COUNT solar plants, and a quarter as many heated houses, each run for days at a step of their own. The first YEARS
plants, and a quarter as many houses, also run for a year at 1 h and at 1 min, which takes some seconds each.
Seeds begin at FIRST. The exit status is 1 for a fault or an unconverged step in the short runs or in the plants' years,
or if over 1 % of those years are off. The houses' years are only reported: see docs/performance.md.
"""

import functools
import importlib
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
systems, houses = map(importlib.import_module, ("random_systems", "random_houses"))

ALLOWED = 0.01
"""The error of an hourly step that counts as small, and the share of the systems that may exceed it."""


def soundness(pool: Executor, kind: type, seeds: range) -> bool:
    """Report the faults and the unconverged steps. Return whether there were none."""
    found = list(pool.map(functools.partial(systems.examine, kind=kind), seeds, chunksize=10))
    faulty = {seed: faults for seed, (faults, _) in zip(seeds, found, strict=True) if faults}
    unconverged = [seed for seed, (_, failed) in zip(seeds, found, strict=True) if failed]
    for seed, faults in faulty.items():
        print(f"  Seed {seed}: {'; '.join(faults)}.")
    print(
        f"  {len(seeds)} systems: {len(faulty)} with a fault, "
        f"{len(unconverged)} with an unconverged step {unconverged}."
    )
    return not faulty and not unconverged


def step_independence(pool: Executor, kind: type, seeds: range) -> bool:
    """Report a year's energy at 1 h against 1 min. Return whether enough are close, and all converged."""
    found = list(pool.map(functools.partial(systems.step_error, kind=kind), seeds))
    missed = {seed: error for seed, (error, _) in zip(seeds, found, strict=True) if not abs(error) <= ALLOWED}
    unconverged = [seed for seed, (_, steps) in zip(seeds, found, strict=True) if steps]
    for seed, error in missed.items():
        print(f"  Seed {seed}: {100 * error:+.2f} % at 1 h.")
    print(
        f"  {len(seeds)} years: {100 * (1 - len(missed) / len(seeds)):.1f} % within {100 * ALLOWED:g} % "
        f"of the energy at 1 min, {len(unconverged)} with an unconverged step {unconverged}."
    )
    return len(missed) <= ALLOWED * len(seeds) and not unconverged


def main(count: int = 1000, years: int = 200, first: int = 30000) -> int:
    passed = True
    with ProcessPoolExecutor() as pool:
        for title, kind, share in (
            ("Solar plants", systems.System, 1),
            ("Heated houses", houses.HeatedHouse, 4),
        ):
            print(title)
            passed &= soundness(pool, kind, range(first, first + count // share))
            if years >= share:
                is_close = step_independence(pool, kind, range(first, first + years // share))
                passed &= is_close or kind is houses.HeatedHouse
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:4])))
