#!/usr/bin/env python3
"""Processor time of exact tails on one thread, at a load of 0.9 and within 1e-12 of 1."""
import resource
import subprocess
import sys
from pathlib import Path

LOADS = ["0.9", "1 - 1e-12"]
QUESTIONS = {
    "response tail": "P(m.response > 10 * scale)",
    "response p99": "quantile(m.response, 99%)",
    "jobs p99": "quantile(m.jobs, 99%)",
}
# Servers, their rates, the draw, and the digits.
CASES = {
    "global, 10^4 servers": (10000, "1", "global(node, 2)", 10),
    "ring of 100": (100, "1", "ring(node, 3)", 10),
    "uneven ring of 100": (100, "[1 + (-1)^k / 10 for k in 1 .. 100]", "ring(node, 3)", 10),
    "ring of 100, 30 digits": (100, "1", "ring(node, 3)", 30),
    "global, 10 servers, 1000 digits": (10, "1", "global(node, 2)", 1000),
}


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def seconds(program: Path, case: tuple[int, str, str, int], load: str, question: str) -> float:
    servers, rates, draw, digits = case
    spec = f"""
        param load = {load}
        param scale = if load < 0.99 then 1 else 1 / ({servers} * (1 - load))
        cluster m {{
          discipline = redundancy
          pool node {{ servers = {servers}; rate = {rates} }}
          class query {{ arrivals = {servers} * load; assign = {draw} }}
        }}
        report {question}
    """
    command = [str(program), "solve", "-", "--backend", "redundancy", "--threads", "1"]
    command += ["--digits", str(digits)]
    start = processor_seconds()
    subprocess.run(command, input=spec, text=True, check=True, stdout=subprocess.DEVNULL)
    return processor_seconds() - start


def main() -> None:
    program = Path(sys.argv[1] if len(sys.argv) > 1 else "build") / "qm"
    print(f"{'case':34}{'question':16}" + "".join(f"{'load ' + load:>16}" for load in LOADS))
    for name, case in CASES.items():
        for label, question in QUESTIONS.items():
            times = [seconds(program, case, load, question) for load in LOADS]
            print(f"{name:34}{label:16}" + "".join(f"{each:14.3f} s" for each in times), flush=True)


if __name__ == "__main__":
    main()
