#!/usr/bin/env python3
"""Times the refusal of specs that are past a limit, under a memory cap of 2 GiB.

usage: limits.py BUILD
"""
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CAP_BYTES = 2 << 30

PAST_A_LIMIT = {
    "100,000 parentheses": "report " + "(" * 100_000 + "1" + ")" * 100_000,
    "9^9^9": "report 9^9^9",
    "binomial(1e9, 5e8)": "report binomial(1e9, 5e8)",
    "a list of 10^8": "report len(1 .. 1e8)",
    "lists of 10^4 x 10^4": "report len([[1 for i in 1 .. 1e4] for j in 1 .. 1e4])",
    "lists of 10^7 x 10^7": "report len([[1 for i in 1 .. 1e7] for j in 1 .. 1e7])",
    "loops of 10^4 x 10^4": "for i in 1 .. 1e4 { for j in 1 .. 1e4 { param a[i][j] = 1 } }",
    "10^7 long numbers": "report len([10^300000 for k in 1 .. 1e7])",
    "sweeps of 10^4 x 10^4": "param a = 1; param b = 1; sweep a = 1 .. 1e4; sweep b = 1 .. 1e4",
    "a file that includes itself": 'include "spec.qm"',
}


def measure(qm: Path, name: str, text: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        spec = Path(folder, "spec.qm")
        spec.write_text(text)
        runs = []
        for _ in range(3):
            start = time.perf_counter()
            process = subprocess.Popen(
                [qm, "solve", spec, "--format", "json"], stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES)))
            _, status, usage = os.wait4(process.pid, 0)
            runs.append((time.perf_counter() - start, usage.ru_maxrss / 1024))
            if os.waitstatus_to_exitcode(status) not in (2, 3):
                sys.exit(f"{name}: exit code {os.waitstatus_to_exitcode(status)}")
    seconds, mebibytes = sorted(runs)[1]
    print(f"{name:30} {seconds:7.3f} s {mebibytes:6.0f} MiB")


def main(build: str) -> None:
    qm = Path(build, "qm")
    for name, text in PAST_A_LIMIT.items():
        measure(qm, name, text)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
