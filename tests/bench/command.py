#!/usr/bin/env python3
"""Times the command itself: start-up, a library of small specs, long sweeps and large sources.

usage: command.py BUILD
"""
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SMALL = """param rho = {rho}
cluster m {{
  pool node {{ servers = 4; rate = 1 }}
  class a {{ arrivals = rho; assign = node[1 .. 2] }}
  class b {{ arrivals = 2 * rho; assign = node[2 .. 4] }}
}}
expect m.jobs < 100
"""


def timed(*command: str | Path) -> float:
    """The seconds of one whole process, whose output is thrown away."""
    discard = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    _, status = os.waitpid(os.posix_spawn(command[0], command, os.environ, file_actions=discard), 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return time.perf_counter() - start


def medians(rounds: int, *commands: list[str | Path]) -> list[float]:
    """The commands take turns, so that a change in the machine's load touches them alike."""
    times = [[timed(*command) for command in commands] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times)]


def compiled(folder: Path, name: str, source: str) -> Path:
    subprocess.run(["cc", "-O2", "-x", "c", "-o", folder / name, "-"], input=source, text=True,
                   check=True)
    return folder / name


def start_up(qm: Path, folder: Path) -> None:
    empty = compiled(folder, "empty", "int main(void) { return 0; }")
    spec = folder / "small.qm"
    spec.write_text(SMALL.format(rho=0.5))
    bare, version, solve = medians(300, [empty], [qm, "--version"], [qm, "solve", spec])
    print(f"start-up: empty process {bare * 1e3:.2f} ms; qm --version {version * 1e3:.2f} ms; "
          f"a small spec {solve * 1e3:.2f} ms, {solve / bare:.1f} times the empty process")


def library(qm: Path, folder: Path) -> None:
    specs = [folder / "library" / f"{i}.qm" for i in range(1000)]
    specs[0].parent.mkdir()
    for i, spec in enumerate(specs):
        spec.write_text(SMALL.format(rho=f"{i + 1}/1100"))
    apart = sum(timed(qm, "test", spec) for spec in specs)
    together, = medians(5, [qm, "test", specs[0].parent])
    print(f"1,000 specs: one process each {apart * 1e3:.0f} ms; one qm test {together * 1e3:.0f} ms, "
          f"{apart / together:.1f} times faster")


# A child's peak memory counts its parent's at the fork, so a small program must start it.
PEAK_MEMORY = """#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
int main(int argc, char **argv) {
  if (fork() == 0) _exit(execv(argv[1], argv + 1));
  struct rusage usage;
  int status;
  wait4(-1, &status, 0, &usage);
  fprintf(stderr, "%ld", usage.ru_maxrss);
  return status != 0;
}"""


def sweeps(qm: Path, folder: Path) -> None:
    peak_memory = compiled(folder, "peak_memory", PEAK_MEMORY)
    spec = folder / "sweep.qm"
    for points in (25_000, 100_000, 400_000):
        spec.write_text(f"param rho = 0.5\nsweep rho = 1 / {points + 1} .. {points} / {points + 1} "
                        f"step 1 / {points + 1}\nqueue q {{ arrivals = 4 * rho; rate = 1; "
                        "servers = 4 }\nreport q.jobs\nreport q.wait\n")
        cells = []
        for form in ("table", "csv", "json"):
            start = time.perf_counter()
            done = subprocess.run([peak_memory, qm, "solve", spec, "--format", form], check=True,
                                  stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
            cells.append(f"{form} {(time.perf_counter() - start) / points * 1e6:.1f} us a point, "
                         f"{int(done.stderr) / 1024:.1f} MiB")
        print(f"sweep of {points:,} points: {'; '.join(cells)}")


def large_sources(qm: Path, folder: Path) -> None:
    spec = folder / "large.qm"
    for count in (10**4, 10**5):
        classes = (f"  class c{i} {{ arrivals = 0.00{i % 9 + 1}; assign = node[{i % 90 + 1} .. "
                   f"{i % 90 + 9}] }}\n" for i in range(count))
        spec.write_text(f"cluster m {{\n  pool node {{ servers = 100; rate = 9 }}\n{''.join(classes)}}}")
        print(f"qm check on {count:,} classes: {medians(5, [qm, 'check', spec])[0] * 1e3:.1f} ms")
    for count in (50_000, 500_000):
        spec.write_text("report total = " + " + ".join(map(str, range(count))))
        print(f"a sum of {count:,} terms: {medians(5, [qm, 'solve', spec])[0] * 1e3:.1f} ms")


def main(build: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for benchmark in (start_up, library, sweeps, large_sources):
            benchmark(Path(build).resolve() / "qm", Path(folder))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
