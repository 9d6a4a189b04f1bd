"""Usage: has_ode.py EXPECTED.json SYSTEM

The system from wc-euler has no more masters than expected, and its first unknown has the stored ODE
at the stored point, modulo 2^61 - 1.
"""
import json
import subprocess
import sys
from fractions import Fraction

sys.dont_write_bytecode = True
from compare_at_point import PRIME, evaluate  # noqa: E402


def output(command, text=None):
    return subprocess.run(command, input=text, check=True, capture_output=True, text=True).stdout


with open(sys.argv[1]) as file:
    expected = json.load(file)
masters = json.loads(output(["wc-convert", "--to", "json", sys.argv[2]]))["masters"]
assert masters[0] == "1" and len(masters) <= expected["rank"], masters
if "ode" in expected:
    x, point = expected["variable"], expected["point"]
    rules = [f"-s{name}={value}" for name, value in point.items() if name != x]
    line = output(["wc-subst", *rules, "--new-vars", x, sys.argv[2]])
    operator = output(["wc-ode", "--var", x, "--bare"], line)
    at = Fraction(point[x])
    ratios = {evaluate(operator, {x: at.numerator * pow(at.denominator, -1, PRIME), "d" + x: d})
              * pow(sum(c * d**k for k, c in enumerate(expected["ode"])), -1, PRIME) % PRIME for d in range(2, 20)}
    assert len(ratios) == 1 and ratios != {0}, operator
