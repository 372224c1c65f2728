#!/usr/bin/env python3
"""Times `qm solve` on large clusters, with every standard metric, at 10 digits and at 50.

The figure is the processor time of the whole process on one thread.

usage: scale.py BUILD [WORD]    (WORD keeps the cases whose names hold it)
"""
import json
import pathlib
import random
import resource
import subprocess
import sys

REPEATS = 3


def drawn(servers: int, draw: str) -> str:
    return (f"pool node {{ servers = {servers}; rate = 1 }}\n"
            f"class c {{ arrivals = {servers} * 0.9; assign = {draw} }}")


def listed(rates: list[int], classes: list[tuple[float, str]]) -> str:
    lines = [f"pool node {{ servers = {len(rates)}; rate = {rates} }}"]
    lines += [f"class c{i} {{ arrivals = {arrivals}; assign = node[{servers}] }}"
              for i, (arrivals, servers) in enumerate(classes)]
    return "\n".join(lines)


def cases() -> list[tuple[str, str, bool]]:
    """Each one's name, its cluster, and whether it is quick enough to run at 50 digits too."""
    chance = random.Random(1)

    def rates(count: int) -> list[int]:
        return [chance.randint(8, 16) for _ in range(count)]

    def scattered(servers: int, classes: int, width: int, arrivals: float) -> str:
        sets = [sorted(chance.sample(range(1, servers + 1), width)) for _ in range(classes)]
        return listed(rates(servers), [(arrivals, str(chosen)) for chosen in sets])

    pools = ("pool a { servers = 300; rate = 2 }\npool b { servers = 300; rate = 1 }\n"
             "class both { arrivals = 500; assign = [global(a, 2), global(b, 3)] }\n"
             "class slow { arrivals = 200; assign = global(b, 5) }")
    return [
        ("global, 10^6 servers", drawn(10**6, "global(node, 1000)"), True),
        ("global, two pools of 300", pools, True),
        ("uniform ring, 10^4 servers", drawn(10**4, "ring(node, 10)"), False),
        ("uniform ring, 2,000 servers", drawn(2000, "ring(node, 10)"), True),
        ("20 classes on 1,000 servers", scattered(1000, 20, 200, 400), True),
        ("uneven line, 200 servers", listed(rates(200), [(7, f"{k} .. {k + 4}") for k in range(1, 197)]), True),
        ("any graph, 18 servers", scattered(18, 54, 4, 2), True),
        ("three joined paths, 61 servers", listed(rates(61), [(6, str([max(1, k - 3), k])) for k in range(2, 62)]), True),
        ("nested, 10^5 classes", listed(rates(10**5), [(7, f"1 .. {k}") for k in range(1, 10**5 + 1)]), True),
    ]


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(qm: pathlib.Path, body: str, digits: int) -> tuple[float, str, float]:
    """The least time of some runs, the method, and the mean number of jobs."""
    command = [str(qm), "solve", "-", "--format", "json", "--backend", "balanced", "--threads", "1",
               "--digits", str(digits)]
    times: list[float] = []
    output = ""
    while len(times) < REPEATS and sum(times) < 2:
        start = processor_seconds()
        output = subprocess.run(command, input=f"cluster m {{\n{body}\n}}\n", stdout=subprocess.PIPE,
                                text=True, check=True).stdout
        times.append(processor_seconds() - start)
    point = json.loads(output)["files"][0]["points"][0]
    return min(times), point["models"]["m"]["method"], point["values"]["m.jobs"]["value"]


def main(build: str, word: str = "") -> None:
    qm = pathlib.Path(build) / "qm"
    print(f"{'model':32} {'method':14} {'10 digits':>10} {'50 digits':>10} {'ratio':>6}")
    for name, body, also_precise in cases():
        if word not in name:
            continue
        seconds, method, jobs = timed(qm, body, 10)
        row = f"{name:32} {method:14} {seconds:8.3f} s"
        if also_precise:
            precise_seconds, _, precise_jobs = timed(qm, body, 50)
            if not abs(jobs / precise_jobs - 1) < 1e-9:
                sys.exit(f"{name}: {jobs} at 10 digits, but {precise_jobs} at 50")
            row += f" {precise_seconds:8.3f} s {precise_seconds / seconds:6.1f}"
        print(row, flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
