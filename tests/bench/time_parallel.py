#!/usr/bin/env python3
"""Repeats the experiments of the time-parallel paper, on threads and over MPI.

usage: time_parallel.py BUILD_FOLDER [threads|named|paper|mpi]...
Each figure is over 100 seeds: work is their mean, and a time their median.
"""
import json
import os
import pathlib
import statistics
import subprocess
import sys
import tempfile
import time

TANDEM = (pathlib.Path(__file__).resolve().parents[1] / "specs/conformance/tandem.qm").read_text()
MODEL = TANDEM[: TANDEM.index("expect")]
SEEDS = 100
LONG, SHORT = 210_000, 30_000
PAPER_WORKERS = 7
SCHEDULES = ["smallest", "balanced", "adaptive", "one-bound"]
LAUNCH = ["mpiexec", "-launcher", "fork", "-iface", "lo", "-hosts", "127.0.0.1"]
ON_THIS_MACHINE = {"UCX_TLS": "self,sm", "HWLOC_COMPONENTS": "-gl,-opencl"}


def table(title, header, rows):
    print(f"\n{title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def mean(runs, name):
    return statistics.mean(run.get(name, 0) for run in runs)


def milliseconds(runs):
    return 1e3 * statistics.median(run["seconds_elapsed"] for run in runs)


def slowest_milliseconds(runs):
    """The slowest worker of each round, added up: the time if each had a core to itself."""
    return 1e3 * statistics.median(
        (run["seconds_computing"] + run["seconds_waiting"]) / run["workers"] for run in runs
    )


class Bench:
    def __init__(self, build, folder):
        self.qm, self.qm_mpi = build / "qm", build / "qm-mpi"
        self.specs = [folder / f"{seed}.qm" for seed in range(1, SEEDS + 1)]
        for spec in self.specs:
            spec.write_text(f"{MODEL}options {{ seed = {spec.stem} }}\n")

    def run(self, events, schedule, intervals=None, threads=1, ranks=None, queues=5):
        """The diagnostics of each seed's run."""
        command = [*LAUNCH, "-n", ranks, self.qm_mpi] if ranks else [self.qm]
        command += ["solve", *self.specs, "--format", "json", "--backend", "simulation"]
        command += ["--events", events, "--schedule", schedule, "--threads", threads]
        command += ["-D", f"m={queues}", *(["--intervals", intervals] if intervals else [])]
        done = subprocess.run(list(map(str, command)), env=os.environ | ON_THIS_MACHINE,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True, check=True)
        return [file["points"][0]["diagnostics"]["series"] for file in json.loads(done.stdout)["files"]]

    def coupling(self):
        runs = self.run(600_000, "smallest", 2, threads=2)
        times = [run["coupling_time"] for run in runs]
        print(f"\nThe bounds meet after {statistics.mean(times):,.0f} events on average, "
              f"from {min(times):,.0f} to {max(times):,.0f}.")

    def by_intervals(self, events):
        alone = milliseconds(self.run(events, "sequential"))
        rows = []
        for intervals in [2, 4, 7, 14, 28, 56]:
            row = [intervals]
            for schedule in SCHEDULES:
                runs = self.run(events, schedule, intervals, PAPER_WORKERS)
                two = self.run(events, schedule, intervals, 2)
                row.append(f"{1 + mean(runs, 'events_recomputed') / events:.2f}, "
                           f"{slowest_milliseconds(runs):.2f}, {milliseconds(two):.2f}")
            rows.append(row)
        table(f"{events:,} events, {alone:.2f} ms in sequence. Work over the events and ms along the "
              f"slowest workers, with {PAPER_WORKERS}; then ms elapsed with 2.",
              ["Intervals", *SCHEDULES], rows)

    def by_workers(self, events):
        rows = []
        for workers in range(2, PAPER_WORKERS + 1):
            runs = [self.run(events, schedule, threads=workers) for schedule in SCHEDULES]
            rows.append([workers, *(f"{1 + mean(each, 'events_recomputed') / events:.2f}, "
                                    f"{slowest_milliseconds(each):.2f}" for each in runs)])
        table(f"{events:,} events. Work over the events, and ms along the slowest workers.",
              ["Workers", *SCHEDULES], rows)

    def communication(self):
        rows = []
        for queues in [1, 2, 5, 10]:
            runs = self.run(20_000, "smallest", 2, ranks=2, queues=queues)
            each = lambda name, scale: f"{statistics.median(scale * run[name] / run['rounds'] for run in runs):.0f}"
            rows.append([queues, each("seconds_computing", 1e6 / 2),
                         each("seconds_communicating", 1e6 / 2), each("bytes_sent", 1),
                         f"{4 * 10_000 * queues:,}"])
        table("Two ranks, intervals of 10,000 events: a rank's µs in a round, and all bytes sent.",
              ["Queues", "Computing", "Communicating", "Bytes", "Bytes of a trajectory"], rows)

    def division(self):
        rows = []
        names = ["seconds_computing", "seconds_waiting", "seconds_communicating"]
        for events, ranks, intervals in [(SHORT, 2, 4), (LONG, 2, 2), (LONG, 2, 4), (LONG, 2, 14),
                                         (LONG, 2, 56), (LONG, 4, 8), (10 * LONG, 2, 4)]:
            runs = self.run(events, "balanced", intervals, ranks=ranks)
            parts = [statistics.median(run[name] for run in runs) for name in names]
            rows.append([f"{events:,}", ranks, intervals, f"{milliseconds(runs):.2f}",
                         *(f"{part / sum(parts):.0%}" for part in parts)])
        table("How the ranks' time divides under `balanced`.",
              ["Events", "Ranks", "Intervals", "ms", "Computing", "Waiting", "Communicating"], rows)

    def whole_process(self, schedule, threads, *flags):
        command = [self.qm, "solve", self.specs[0], "--events", 200_000_000, "--schedule", schedule,
                   "--threads", threads, *flags]
        start = time.perf_counter()
        subprocess.run(list(map(str, command)), stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start

    def by_threads(self, cases, repeats):
        rows = []
        for schedule, *flags in cases:
            pairs = [[self.whole_process(schedule, threads, *flags) for threads in (1, 2)]
                     for _ in range(repeats)]
            one, two = map(statistics.median, zip(*pairs))
            rows.append([" ".join([schedule, *flags]), f"{one:.3f}", f"{two:.3f}", f"{one / two:.2f}"])
        table("200,000,000 events: seconds for the whole process.",
              ["Schedule", "One thread", "Two threads", "Ratio"], rows)

    def threads(self):
        self.by_threads([["auto"], ["auto", "--all"]], 9)

    def named(self):
        self.by_threads([[schedule] for schedule in SCHEDULES], 3)

    def paper(self):
        self.coupling()
        self.by_intervals(LONG)
        self.by_intervals(SHORT)
        self.by_workers(LONG)

    def mpi(self):
        if not self.qm_mpi.exists():
            return print("\nThere is no qm-mpi, so the experiments over MPI are left out.")
        self.communication()
        self.division()


PARTS = {part.__name__: part for part in (Bench.threads, Bench.named, Bench.paper, Bench.mpi)}


def main(build, *parts):
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(pathlib.Path(build).resolve(), pathlib.Path(folder))
        for name in parts or PARTS:
            PARTS[name](bench)


if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(PARTS):
        sys.exit(__doc__)
    main(*sys.argv[1:])
