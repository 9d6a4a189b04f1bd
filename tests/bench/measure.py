"""Runs commands, and prints what was measured as Markdown tables."""
import math
import os
import signal
import subprocess
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Optional, Sequence


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    status: Optional[int]  # None if the limit ended it
    cpu: float = 0  # the seconds of all its threads and processes, which other work disturbs less

    @property
    def finished(self) -> bool:
        return self.status == 0

    def time(self) -> str:
        if self.status is None:
            return f">{self.seconds:.0f}"
        return figure(self.seconds) if self.finished else "fails"

    def memory(self) -> str:
        return f"{self.megabytes:.0f}" if self.finished else ""


def figure(number: float) -> str:
    return f"{number:.0f}" if number >= 100 else f"{number:.1f}" if number >= 10 else f"{number:.2g}"


def launch(command: str, folder: Path) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(["bash", "-o", "pipefail", "-c", command], cwd=folder, start_new_session=True,
                            stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


def run_once(command: str, limit: float, folder: Path) -> Run:
    """The memory is that of the largest process."""
    start = time.perf_counter()
    job = launch(command, folder)
    timer = threading.Timer(limit, os.killpg, (job.pid, signal.SIGKILL))
    timer.start()
    try:
        _, status, usage = os.wait4(job.pid, 0)
    except KeyboardInterrupt:  # the job has a process group of its own, so it would run on
        os.killpg(job.pid, signal.SIGKILL)
        raise
    finally:
        timer.cancel()
    seconds = time.perf_counter() - start
    job.returncode = os.waitstatus_to_exitcode(status)
    if seconds >= limit:
        return Run(limit, 0, None)
    return Run(seconds, usage.ru_maxrss / 1024, job.returncode, usage.ru_utime + usage.ru_stime)


def cpu_of_tree(process: int) -> float:
    """The seconds so far of a process and its descendants, living or waited for."""
    try:
        fields = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
        children = [int(child) for path in Path(f"/proc/{process}/task").glob("*/children")
                    for child in path.read_text().split()]
    except OSError:  # it has just ended, and its parent has its time
        return 0
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK") + sum(map(cpu_of_tree, children))


def run_for_cpu(command: str, limit: float, folder: Path) -> Run:
    """One run, with a limit on the processor's time of all its processes together."""
    start = time.perf_counter()
    job = launch(command, folder)
    try:
        while cpu_of_tree(job.pid) < limit:
            ended, status, usage = os.wait4(job.pid, os.WNOHANG)
            if ended:
                job.returncode = os.waitstatus_to_exitcode(status)
                return Run(time.perf_counter() - start, usage.ru_maxrss / 1024, job.returncode,
                           usage.ru_utime + usage.ru_stime)
            time.sleep(0.2)
        return Run(time.perf_counter() - start, 0, None, limit)
    finally:
        if job.returncode is None:
            os.killpg(job.pid, signal.SIGKILL)
            job.wait()


def run(command: str, limit: float, folder: Path) -> Run:
    """The best of three runs, or of fewer once they have taken four seconds."""
    runs = [run_once(command, limit, folder)]
    while runs[-1].finished and len(runs) < 3 and sum(r.seconds for r in runs) < 4:
        runs.append(run_once(command, limit, folder))
    return min(runs, key=lambda r: r.seconds) if runs[-1].finished else runs[-1]


def ratio(slower: Run, faster: Run) -> str:
    if not faster.finished or slower.status not in (0, None):
        return ""
    return ("" if slower.finished else ">") + figure(slower.seconds / faster.seconds)


def geometric_mean(numbers: Sequence[float]) -> float:
    return math.exp(sum(map(math.log, numbers)) / len(numbers)) if numbers else math.nan


def table(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(columns)
    print("|---" + "|--:" * (len(columns) - 1) + "|")


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
