#!/usr/bin/env python3
"""How often the 95% intervals of runs that stop by themselves hold the exact value.

usage: coverage.py BUILD [RUNS]
"""
import json
import math
import pathlib
import subprocess
import sys

CLUSTER = ("cluster m { discipline = random; pool p { servers = 300; rate = 1 }\n"
           "class k { arrivals = 150; assign = p } }")

# A name, a model, what is reported, its exact value, and the tolerance.
CASES = [
    ("M/E2/1, load 0.5: wait", "queue m { arrivals = 0.5; service = erlang(1, 2) }",
     "m.wait", 0.75, "2%"),
    ("M/D/1, load 0.95: wait", "queue m { arrivals = 0.95; service = deterministic(1) }",
     "m.wait", 9.5, "10%"),
    ("M/M/1, load 0.9, chain engine: jobs", "queue m { arrivals = 0.9; rate = 1 }",
     "m.jobs", 9, "5%"),
    ("M/M/1, load 0.8: 99% response", "queue m { arrivals = 0.8; rate = 1 }",
     "quantile(m.response, 99%)", 5 * math.log(100), "5%"),
    ("lognormal sizes, cv 2: wait", "queue m { arrivals = 0.5; service = lognormal(1, 2) }",
     "m.wait", 2.5, "10%"),
    ("Pareto sizes, index 3: wait", "queue m { arrivals = 0.5; service = pareto(1, 3) }",
     "m.wait", 2 / 3, "10%"),
    ("300 servers, `random`: jobs", CLUSTER, "m.jobs", 300, "5%"),
]


def covers(qm: pathlib.Path, spec: str, truth: float, tolerance: str, seed: int) -> bool:
    command = [str(qm), "solve", "-", "--format", "json", "--backend", "simulation",
               "--threads", "1", "--tolerance", tolerance, "--seed", str(seed)]
    output = subprocess.run(command, input=spec, capture_output=True, text=True, check=True).stdout
    value = json.loads(output)["files"][0]["points"][0]["values"]["x"]
    return bool(value["low"] <= truth <= value["high"])


def main(build: str, runs: int) -> None:
    qm = pathlib.Path(build) / "qm"
    for name, model, report, truth, tolerance in CASES:
        spec = f"{model}\nreport x = {report}\n"
        hits = sum(covers(qm, spec, truth, tolerance, seed) for seed in range(1, runs + 1))
        print(f"{name:38} tolerance {tolerance:>3}: {hits / runs:6.1%} of {runs}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) == 3 else 400)
