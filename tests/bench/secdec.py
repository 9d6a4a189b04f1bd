"""wc-integrate beside pySecDec, on the diagrams of examples/diagrams."""
import csv
import json
import os
import shlex
import subprocess
from pathlib import Path
from typing import Any, Sequence

from measure import Run, figure, row, run_for_cpu, table

DIAGRAMS = Path(__file__).resolve().parents[2] / "examples" / "diagrams"
OUR_DIGITS, THEIR_DIGITS = 30, 6


def package_script(family: dict[str, Any], is_physical: bool) -> str:
    """Contours are deformed only where they must be, since that slows pySecDec down."""
    def spelled(text: str) -> str:
        return text.replace("^", "**")

    integral = {"propagators": [spelled(text) for text in family["propagators"]], "loop_momenta": family["loops"],
                "external_momenta": family["legs"], "powerlist": family.get("powers", []),
                "replacement_rules": [tuple(spelled(text).split(" = ")) for text in family["products"]],
                "dimensionality": family["dimension"]}
    package = {"requested_orders": [0], "real_parameters": family["vars"], "contour_deformation": is_physical,
               "additional_prefactor": spelled(family.get("prefactor", "1")), "decomposition_method": "geometric"}
    return ("import pySecDec\nif __name__ == '__main__':\n"
            f"    pySecDec.loop_package('diagram', pySecDec.LoopIntegralFromPropagators(**{integral}), **{package})\n")


def our_value(folder: Path) -> complex:
    real, imaginary, _ = json.loads((folder / "ours").read_text())["values"][0][-1]
    return complex(float(real), float(imaginary))


def their_value(folder: Path) -> tuple[complex, float]:
    """The order 0, and the estimate of its error."""
    (terms,) = json.loads((folder / "theirs").read_text())["sums"].values()
    value, error = next((value, error) for orders, value, error in terms if orders == [0])
    return complex(*value), abs(complex(*error))


def cpu_time(result: Run) -> str:
    return figure(result.cpu) if result.finished else f">{result.cpu:.0f}" if result.status is None else "fails"


def compare(diagram: dict[str, str], folder: Path, limit: float) -> None:
    path = DIAGRAMS / f"{diagram['name']}.wc"
    ours = run_for_cpu(f"wc-integrate -j 1 {shlex.quote(str(path))} --at {diagram['point']} --digits {OUR_DIGITS} "
                       "--to json -o ours", limit, folder)
    family = json.loads(subprocess.run(["wc-convert", "--to", "json", path], check=True, capture_output=True).stdout)
    (folder / "generate.py").write_text(package_script(family, diagram["region"] == "physical"))
    steps = [run_for_cpu("python3 generate.py && CCACHE_DISABLE=1 make -j1 -C diagram disteval", limit, folder)]
    if steps[0].finished:
        steps.append(run_for_cpu(f"python3 -m pySecDec.disteval diagram/disteval/diagram.json --epsrel=1e-{THEIR_DIGITS} "
                                 f"--format=json {diagram['point'].replace(',', ' ')} > theirs", limit - steps[0].cpu, folder))
    cells = [diagram["name"], cpu_time(ours), cpu_time(steps[0]), cpu_time(steps[1]) if steps[1:] else ""]
    ratio = figure(sum(step.cpu for step in steps) / ours.cpu)
    if ours.finished and steps[-1].finished:
        proven, (value, error) = our_value(folder), their_value(folder)
        row((*cells, ratio, f"{error / abs(proven):.0e}", f"{abs(value - proven) / abs(proven):.0e}"))
    else:
        row((*cells, f">{ratio}" if ours.finished and steps[-1].status is None else "", "", ""))


def measure(folder: Path, limit: float, names: Sequence[str]) -> None:
    """Without names, all diagrams."""
    with open(DIAGRAMS / "INDEX.tsv") as index:
        diagrams = {diagram["name"]: diagram for diagram in csv.DictReader(index, delimiter="\t")}
    # pySecDec starts a worker for each core that it may use.
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    table("Feynman integrals, beside pySecDec", "diagram", "wc-integrate", "pySecDec, build", "integration", "ratio",
          "its estimated error", "its true error")
    for name in names or diagrams:
        (folder / name).mkdir()
        compare(diagrams[name], folder / name, limit)
