"""Times whole processes in alternation, so that drift in the machine's speed hits all alike."""
import os
import statistics
from dataclasses import dataclass

from .cache import gcc
from .commands import BENCHES, CACHE, Command, Failure
from .report import Report


@dataclass(frozen=True)
class Result:
    seconds: float
    peak_bytes: int
    output: bytes


def measure(command: Command) -> Result:
    stopwatch = gcc("stopwatch", BENCHES / "harness" / "stopwatch.c")
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[-command.cores:])
    try:
        output = command.run(under=[stopwatch, "measured"])
    finally:
        os.sched_setaffinity(0, allowed)
    seconds, peak_bytes = (CACHE / "measured").read_text().split()
    return Result(float(seconds), int(peak_bytes), output)


def outputs(results: dict[str, Result]) -> dict[str, bytes]:
    return {name: result.output for name, result in results.items()}


def steady_times(times: dict[str, list[float]]) -> dict[str, float]:
    """Each command's median, once every round is scaled to the machine's median speed.

    The speed changes in phases. Plain medians could fall into a slow phase for one rival and a fast one for the other.
    """
    slowness = [statistics.geometric_mean(one_round) for one_round in zip(*times.values())]
    usual = statistics.median(slowness)
    return {name: usual * statistics.median(t / s for t, s in zip(each, slowness)) for name, each in times.items()}


class Bench:
    def __init__(self, quick: bool) -> None:
        self.quick = quick
        self.report = Report(judge=not quick)

    def size(self, full: int) -> int:
        return full // 50 if self.quick else full

    def race(self, commands: dict[str, Command], rounds: int) -> dict[str, Result]:
        """Each command's median time and highest peak of memory. These are printed too."""
        runs: dict[str, list[Result]] = {name: [] for name in commands}
        for _ in range(1 if self.quick else rounds):
            for name, command in commands.items():
                runs[name].append(measure(command))

        times = steady_times({name: [run.seconds for run in each] for name, each in runs.items()})
        results: dict[str, Result] = {}
        for name, each in runs.items():
            if any(run.output != each[0].output for run in each):
                raise Failure(f"{name} printed something else on a later run")
            seconds = times[name]
            results[name] = Result(seconds, max(run.peak_bytes for run in each), each[0].output)
            self.report.measurement(name, seconds, results[name].peak_bytes)
        return results
