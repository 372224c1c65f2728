#!/usr/bin/env python3
"""The processor time of whole runs of qm, on one thread, on large networks and fcfs clusters.

usage: networks.py BUILD [WORD...]
"""
import json
import resource
import subprocess
import sys
from pathlib import Path


def closed(jobs: int, reports: str = "") -> str:
    return f"""network m {{
      population = {jobs}
      for i in 1 .. 10 {{ queue q[i] {{ servers = 32; service = 1 + i / 10; visits = 1 }} }}
    }}
    {reports}"""


def fan(parent: str, share: str) -> str:
    return f"""network m {{
      for i in 1 .. 10000 {{
        queue q[i] {{ arrivals = if i == 1 then 1 else 0; rate = 1 + i / 1000; servers = 2 }}
      }}
      for i in 2 .. 10000 {{ route q[{parent}] -> q[i] with {share} }}
    }}
    report m.response"""


def dense(queues: int) -> str:
    return f"""network m {{
      for i in 1 .. {queues} {{
        queue q[i] {{ arrivals = 1; rate = 100 }}
        for j in 1 .. {queues} {{
          route q[i] -> q[j] with (1 + mod(i * i * j + j * j, 101)) / {101 * queues}
        }}
      }}
    }}
    report m.response"""


def pools(load: str, reports: str) -> str:
    return f"""cluster m {{
      discipline = fcfs
      for p in 1 .. 3 {{ pool agents[p] {{ servers = 50; rate = 0.8 + p / 10 }} }}
      class call[1] {{ arrivals = 35 * ({load}); assign = agents[1] }}
      class call[2] {{ arrivals = 55 * ({load}); assign = [agents[1], agents[2]] }}
      class call[3] {{ arrivals = 60 * ({load}); assign = [agents[2], agents[3]] }}
    }}
    {reports}"""


def uneven(servers: int) -> str:
    return f"""cluster m {{
      discipline = fcfs
      pool node {{ servers = {servers}; rate = [1 + k / 100 for k in 1 .. {servers}] }}
      for i in 1 .. {2 * servers} {{
        class job[i] {{
          arrivals = 0.4
          assign = node[[mod(k, {servers}) + 1 for k in [i, i + 1, 5 * i + floor(i / 3)]]]
        }}
      }}
    }}"""


TAILS = """report jobs = m.jobs
    report levels = [service_level(m.call[i], 0.1) for i in 1 .. 3]
    report p99 = [quantile(m.call[i].wait, 99%) for i in 1 .. 3]"""
VISIT = "report quantile(m.q[10].response, 99%); report P(m.q[9].jobs > 100)"
CASES: list[tuple[str, str, list[str]]] = [
    ("closed, 10 x 32 servers, 1,000 jobs, every mean", closed(1000), []),
    ("closed, the same at 50 digits", closed(1000), ["--digits", "50"]),
    ("closed, 10^5 jobs, every mean", closed(10**5), []),
    ("closed, 10^6 jobs, every mean", closed(10**6), []),
    ("closed, 1,000 jobs, a p99 and a tail", closed(1000, VISIT), []),
    ("closed, 10^5 jobs, a p99 and a tail", closed(10**5, VISIT), []),
    ("open, 10^4 queues in series", fan("i - 1", "100%"), []),
    ("open, the same with 10% leaving at each", fan("i - 1", "90%"), []),
    ("open, a tree of 10^4 queues", fan("floor(i / 2)", "45%"), []),
    ("open, 100 queues all linked", dense(100), []),
    ("skills, 3 pools of 50, every mean", pools("0.9", ""), []),
    ("skills, each class's service level and p99", pools("0.9", TAILS), []),
    ("skills, the same at load 1 - 1e-12", pools("1 - 1e-12", TAILS), []),
    ("skills, the same at load 0.9, 30 digits", pools("0.9", TAILS), ["--digits", "30"]),
    ("skills, 24 uneven servers, every mean", uneven(24), []),
]


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(qm: Path, spec: str, flags: list[str]) -> tuple[float, str]:
    start = processor_seconds()
    command = [qm, "solve", "-", "--format", "json", "--threads", "1", *flags]
    output = subprocess.run(command, input=spec, text=True, stdout=subprocess.PIPE,
                            check=True).stdout
    seconds = processor_seconds() - start
    model = json.loads(output)["files"][0]["points"][0]["models"]["m"]
    if model["backend"] == "simulation":
        sys.exit("the model was simulated")
    return seconds, f"{model['method']}, {model['arithmetic']}"


def main() -> None:
    qm = Path(sys.argv[1]) / "qm"
    for name, spec, flags in CASES:
        if all(word in name for word in sys.argv[2:]):
            seconds, how = min(run(qm, spec, flags) for _ in range(3))
            print(f"{name:50} {seconds:8.3f} s   {how}", flush=True)


if __name__ == "__main__":
    main()
