"""Runs seeded random systems from the whole library: "python benchmarks/robustness.py [COUNT]"."""

import importlib
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
examine = importlib.import_module("random_systems").examine


def main(count: int) -> int:
    with ProcessPoolExecutor() as pool:
        found = list(pool.map(examine, range(count), chunksize=10))
    faulty = {seed: faults for seed, (faults, _) in enumerate(found) if faults}
    unconverged = [seed for seed, (_, failed) in enumerate(found) if failed]
    for seed, faults in faulty.items():
        print(f"Seed {seed}: {'; '.join(faults)}.")
    print(
        f"{count} systems: {len(faulty)} with a fault, {len(unconverged)} with an unconverged step {unconverged}."
    )
    return 1 if faulty or len(unconverged) > 0.01 * count else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000))
