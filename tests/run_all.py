#!/usr/bin/env python3
"""Runs the Criterion suites, the specs, the specs to refuse and the manual's examples.

usage: run_all.py BUILD [PART...]
"""
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
# For a whole suite: Criterion's own timeouts leak memory now and then, which fails the run.
TIME_LIMIT_SECONDS = 900
# Without these a fault under a sanitizer would exit 0 from Criterion, or 1 from qm.
SANITIZER_OPTIONS = "abort_on_error=1:halt_on_error=1:print_stacktrace=1"
SANITIZER_REPORT = re.compile(r"ERROR: \w+Sanitizer|runtime error: ")


class Tally(NamedTuple):
    passed: int
    failed: int
    log: str


def run(*command: str | Path) -> tuple[int, str]:
    """The exit code, and standard output and error together."""
    options = {name: SANITIZER_OPTIONS for name in ("ASAN_OPTIONS", "UBSAN_OPTIONS")}
    options["LSAN_OPTIONS"] = f"suppressions='{ROOT}/tests/leaks.supp':print_suppressions=0"
    try:
        done = subprocess.run(command, cwd=ROOT, env=os.environ | options, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                              timeout=TIME_LIMIT_SECONDS, check=False)
    except (OSError, subprocess.TimeoutExpired) as error:
        return -1, f"{error}\n"
    return done.returncode, done.stdout.decode(errors="replace")


def counted(code: int, log: str, pattern: str) -> Tally:
    """Takes a program's own count, unless it ran nothing or something else went wrong."""
    counts = re.findall(pattern, log, re.MULTILINE)
    passed, failed = map(int, counts[-1]) if counts else (0, 0)
    if failed == 0 and (code != 0 or passed == 0 or SANITIZER_REPORT.search(log)):
        return Tally(passed, 1, f"{log}exit code {code}\n")
    return Tally(passed, failed, log)


def run_suite(program: Path) -> Tally:
    return counted(*run(program, "--color=never"), r"Passing: (\d+) \| Failing: (\d+)")


def run_specs(qm: Path, *folders: Path) -> Tally:
    code, log = run(qm, "test", *folders)
    return counted(code, re.sub(r"(?m)^pass .*\n", "", log), r"^(\d+) passed, (\d+) failed$")


def refusal_fault(qm: Path, spec: Path) -> str:
    """The first line is `# exit N: ...`, perhaps naming a line; each `# says: ...` is pinned."""
    text = spec.read_text(errors="replace")
    heading = re.match(r"# exit (\d):(?: line (\d+))?", text)
    if not heading:
        return f"{spec}: the first line must start with `# exit N:`\n"
    code, log = run(qm, "solve", spec)
    wanted = re.findall(r"(?m)^# says: (.*)$", text) + ["error: "]
    if heading[2]:
        wanted.append(f"{spec.name}:{heading[2]}:")
    # The spec's own words, echoed in the underlined line, prove nothing.
    message = re.sub(r"(?m)^ +\d+ \| .*$", "", log)
    faults = [f"no `{fragment}`" for fragment in wanted if fragment not in message]
    if code != int(heading[1]):
        faults.append(f"exit code {code}, not {heading[1]}")
    return f"{spec}: {'; '.join(faults)}\n{log}" if faults else ""


def run_refused(qm: Path) -> Tally:
    faults = [refusal_fault(qm, spec) for spec in sorted((ROOT / "tests/refused").rglob("*.qm"))]
    passed = faults.count("")
    return Tally(passed, len(faults) - passed if faults else 1, "".join(faults))


def run_examples(qm: Path) -> Tally:
    """Each ```qm block becomes a spec whose line numbers are those of its page."""
    with tempfile.TemporaryDirectory() as folder:
        for page in [*ROOT.glob("README.md"), *ROOT.glob("docs/**/*.md")]:
            text = page.read_text()
            for block in re.finditer(r"(?ms)^ *```qm\n(.*?)^ *```$", text):
                lines_before = text.count("\n", 0, block.start(1))
                spec = Path(folder, f"{page.relative_to(ROOT)}-{lines_before}.qm")
                spec.parent.mkdir(parents=True, exist_ok=True)
                spec.write_text("\n" * lines_before + block[1])
        tally = run_specs(qm, Path(folder))
    return tally._replace(log=re.sub(rf"{re.escape(folder)}/(\S+)-\d+\.qm", r"\1", tally.log))


def all_parts(build: Path) -> dict[str, Callable[[], Tally]]:
    """The suites are named from the sources, so one that was not built is a failure."""
    folders = {test.parent.relative_to(ROOT / "tests") for test in ROOT.glob("tests/**/*_test.c")}
    suites = sorted("test_" + "_".join(folder.parts) for folder in folders)
    parts = {suite: partial(run_suite, build / "tests" / suite) for suite in suites}
    qm = build / "qm"
    libraries = [Path(name) for name in ("specs", "tests/specs") if (ROOT / name).is_dir()]
    return parts | {"specs": partial(run_specs, qm, *libraries),
                    "refused": partial(run_refused, qm),
                    "docs": partial(run_examples, qm)}


def main(build: str, *words: str) -> int:
    parts = all_parts(Path(build).resolve())
    chosen = [name for name in parts if not words or any(word in name for word in words)]
    if not chosen:
        print(f"no part has such a name; there are: {' '.join(parts)}", file=sys.stderr)
        return 2
    passed = failed = 0
    for name in chosen:
        start = time.monotonic()
        tally = parts[name]()
        passed += tally.passed
        failed += tally.failed
        if tally.failed:
            print(tally.log, end="")
        print(f"{'FAIL' if tally.failed else 'ok':4}  {name}: {tally.passed} of "
              f"{tally.passed + tally.failed} in {time.monotonic() - start:.1f} s", flush=True)
    print(f"{passed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 1 else __doc__)
