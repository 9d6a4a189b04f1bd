"""wc-solve on systems in no special form: beside plain Taylor steps, and as a sparse system grows."""
import json
import random
import shlex
import statistics
import subprocess
from pathlib import Path

from measure import Run, figure, row, run, run_once, table

PUBLISHED = ["fuchsia/lee_1.m", "canonica/K4IntegralDEQ.m", "fuchsia/lee_3.m", "canonica/TripleBoxDEQ.m",
             "initial/AMatrix_crossed_box.m", "fuchsia/pap_1.m", "epsilon/matrix.m"]
PATH, POINTS = "--start x=1/7 --via x=2+I --end x=13/3", "1/7 0 2 1 13/3 0"
LIMIT = 600
TURNS = 7


def output(command: str, folder: Path) -> str:
    return subprocess.run(["bash", "-o", "pipefail", "-c", command], check=True, capture_output=True, text=True, cwd=folder).stdout


def timed(command: str, folder: Path) -> Run:
    result = run(command, LIMIT, folder)
    assert result.finished, command
    return result


def beside_taylor(build: Path, folder: Path, published: str, integrals: Path) -> None:
    """The baseline takes one value of the regulator for each order that wc-solve gives."""
    table("Solving, beside plain Taylor steps", "system", "size", "orders", "wc-solve", "baseline, one value", "ratio")
    sources = {name: f"wc-convert -q --vars x {shlex.quote(str(Path(published).resolve() / name))}" for name in PUBLISHED if published}
    sources["kite"] = f"wc-euler -q {shlex.quote(str(integrals / 'kite.wc'))} | sed 's/\\bs\\b/x/g; s/\\bds\\b/dx/g' | wc-convert"
    for name, source in sources.items():
        output(f"{source} -o system", folder)
        regulator, = json.loads(output("wc-convert --to json system", folder))["params"]
        output(f"wc-subst -s {regulator}=1/10^7 system -o fixed", folder)
        theirs = timed(f"{build}/plain_taylor {POINTS} <fixed >plain", folder)
        plain = [complex(*map(float, line.split())) for line in (folder / "plain").read_text().splitlines()]
        ours = timed(f"wc-solve -j 1 system {PATH} --eps-order 4 --digits 30 --values {','.join('1' * len(plain))} --to json -o proven", folder)
        result = json.loads((folder / "proven").read_text())
        for orders, value in zip(result["values"], plain):
            total = sum(complex(float(re), float(im)) * 1e-7 ** (result["first-order"] + k) for k, (re, im, _) in enumerate(orders))
            assert abs(total - value) < 1e-12 * max(abs(other) for other in plain), name
        count = len(result["values"][0])
        row((name, len(plain), count, figure(ours.cpu), figure(theirs.cpu), figure(ours.cpu / (count * theirs.cpu))))


def sparse_system(size: int) -> str:
    """Blocks of two with large entries that cancel. Each row also has four entries in blocks among the first tenth."""
    draw = random.Random(size)
    rules = []
    for i in range(1, size, 2):
        k, letter = draw.randint(100, 999), f"Log[x + {draw.randint(1, 9)}]"
        block = {(i, i): f"{k} + eps", (i, i + 1): f"-{k * k - 1}", (i + 1, i): "1", (i + 1, i + 1): f"-{k} + eps"}
        rules += [f"{{{a}, {b}}} -> ({c}) {letter}" for (a, b), c in block.items()]
        rules += [f"{{{a}, {b}}} -> {draw.randint(1, 99)} Log[x + {draw.randint(1, 9)}]"
                  for a in (i, i + 1) if i > size // 10 for b in draw.sample(range(1, size // 10 + 1), 4)]
    return "SparseArray[{" + ",\n".join(rules) + "}]\n"


def by_size(folder: Path) -> None:
    """The sizes take turns, and the small one runs ten times in each, so that noise covers both alike."""
    table("Solving, by size, with entries that cancel", "size", "s", "MB", "ratio of times", "ratio of memory")
    small, large = 400, 4000
    seconds: dict[int, list[float]] = {small: [], large: []}
    megabytes = {}
    for size in seconds:
        (folder / f"sparse{size}.m").write_text(sparse_system(size))
    for _ in range(TURNS):
        for size, times in seconds.items():
            command = (f"wc-solve -j 1 --vars x sparse{size}.m --start x=0 --end x=1 --eps-order 4 --digits 30 "
                       f"--values {','.join('1' * size)}")
            runs = [run_once(command, LIMIT, folder) for _ in range(large // size)]
            assert all(r.finished for r in runs), command
            times.append(statistics.mean(r.cpu for r in runs))
            megabytes[size] = runs[0].megabytes
    for size, times in seconds.items():
        row((size, figure(statistics.median(times)), f"{megabytes[size]:.0f}",
             figure(statistics.median(times) / statistics.median(seconds[small])), figure(megabytes[size] / megabytes[small])))
