"""Sweeps of annual hourly cases of the example deck, as whole processes."""

import time

from measure import EXAMPLE, TRNLITE, command, heading, row


def main() -> None:
    command(*TRNLITE, EXAMPLE)
    heading("Cases", "Workers", "Time, s", "Peak memory of a process, MB")
    for areas, workers in ((40, 1), (40, 2), (400, 2)):
        began = time.perf_counter()
        peak = command(
            *TRNLITE, "sweep", EXAMPLE, "--set", "simulation.step=1 h", "--workers", workers,
            "--vary", f"collector.area=1:10:{areas}", "--vary", "tank.volume=0.1:0.5:25",
        )  # fmt: skip
        row(25 * areas, workers, time.perf_counter() - began, round(peak))


if __name__ == "__main__":
    main()
