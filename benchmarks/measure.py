"""What the benchmarks share: timing, peak memory and tables."""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

EXAMPLE = Path(__file__).resolve().parent.parent / "decks" / "solar-water-heater.toml"
TRNLITE = (sys.executable, "-m", "trnlite")


def seconds(work: Callable[[], object]) -> float:
    """The wall time of one call."""
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def medians(repeats: int, *works: Callable[[], object]) -> list[float]:
    """The median wall time of each call. They take turns, so that a busy spell slows all alike."""
    rounds = [[seconds(work) for work in works] for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def command(*words: object, cache: str | None = None) -> float:
    """Run a program in an empty folder. Return the peak memory in MB of its largest process."""
    environment = os.environ | ({} if cache is None else {"TRNLITE_CACHE_DIR": cache})
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        process = subprocess.Popen(list(map(str, words)), cwd=folder, env=environment, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        if status:
            log.seek(0)
            sys.exit(f"{words} failed:\n{log.read().decode(errors='replace')[-2000:]}")
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def reference(name: str) -> Path:
    """One of the outside files, which are not in the repository."""
    path = Path(os.environ.get("TRNLITE_REFERENCE_DIR", ""), name).resolve()
    if not path.exists():
        sys.exit(f"Set TRNLITE_REFERENCE_DIR to the folder that holds {name}.")
    return path


def heading(*cells: str) -> None:
    """Begin a Markdown table."""
    print(f"\n{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    row(*cells)
    row(*["---"] * len(cells))


def row(*cells: object) -> None:
    """Print a row of a table."""
    print("|", " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells), "|", flush=True)
