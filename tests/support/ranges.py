"""Usage: ranges.py FIRST COUNT

For so many seeded integrals with bounds, the masters of wc-euler are integrated with mpmath, in the
names in which they are written. They must satisfy the system at each trial point of the region that
wc-verify claims. The integrands are drawn without regard to that region, and most of them neither
vanish nor branch at a bound, so that a lost boundary term would show.
"""
import json
import random
import re
import subprocess
import sys
from fractions import Fraction

from mpmath import fp, mp

POINTS = ["11/8", "3/7", "-4/9", "-13/6"]
# Each range, with functions that are 0 at its finite bounds, and an argument of exp that decays at the others.
OUTER = [("0", "1", ["u", "1 - u"], ""), ("0", "z", ["u", "z - u"], ""), ("z", "3", ["u - z", "3 - u"], ""),
         ("2", "-1/2", ["2 - u"], ""), ("-z", "1/(2*z)", ["1 - 2*z*u"], ""), ("z", "Infinity", ["u - z"], "-2*u"),
         ("-Infinity", "3/4", ["3 - 4*u"], "-u^2"), ("-Infinity", "Infinity", ["u^2"], "-u^2"),
         ("-Infinity", "Infinity", [], "-u^4")]
INNER = [("0", "1", ["v", "1 - v"], ""), ("0", "1 - u", ["v"], ""), ("u", "z", [], ""), ("0", "u^2", [], ""),
         ("u", "Infinity", ["v - u"], "-v^2"), ("-Infinity", "Infinity", [], "-v^2")]
FACTORS = [["1 + u^2", "u^2 + z^2", "7 + z*u", "3 + z*u + u^2", "1 - z*u"], ["9 + u + v", "5 + z*u*v", "1 + u^2 + v^2"]]
ARGUMENTS = [["z*u", "u", "z/(1 + u^2)", "u/z"], ["z*u", "z*v", "u*v/2", "z*u - v"]]


def draw_integral(draw, dimension):
    ranges = [draw.choice(OUTER), draw.choice(INNER)][:dimension]
    exponents = ["1", "1/2", "2/3"] + ["-1/3"] * (dimension == 1)
    factors = [f"({zero})^({draw.choice(exponents)})" for r in ranges for zero in r[2] if draw.random() < 0.3]
    argument = [r[3] for r in ranges if r[3]]
    if draw.random() < 0.5:
        argument.append(draw.choice(ARGUMENTS[dimension - 1]))
    if draw.random() < (0.8 if dimension == 1 or not argument else 0.15):
        factors.append(f"({draw.choice(FACTORS[dimension - 1])})^({draw.choice(['-1', '-2', '1', '1/3', '-3/2'])})")
    if argument:
        factors.append(f"exp({' + '.join(argument)})")
    return [r[:2] for r in ranges], " * ".join(factors or ["z + u"])


def function(text, context):
    exact = re.sub(r"\b\d+\b", r"number(\g<0>)", text) if context is mp else text
    return eval("lambda z, u=0, v=0: " + exact.replace("^", "**"),
                {"exp": context.exp, "number": mp.mpf, "Infinity": context.inf})


def integrate(f, a, b, context):
    """A whole line is cut at 0, where a power may branch, and at 0.3, lest a node fall on u = 1, where
    an inner range is empty and a master has a pole. Far out the exponential leaves nothing."""
    def finite(x):
        try:
            return f(x) if abs(x) < 60 else 0
        except ZeroDivisionError:  # a node was rounded to a bound
            return 0
    ends = [a, 0, 0.3, b] if context.isinf(a) and context.isinf(b) else [a, b]
    return context.quad(finite, ends, maxdegree=7 if context is mp else 5)


def integral(ranges, text, z, context):
    f, bounds = function(text, context), [[function(b, context) for b in r] for r in ranges]

    def inner(u):
        if len(ranges) == 1:
            return f(z, u)
        return integrate(lambda v: f(z, u, v), *(b(z, u) for b in bounds[1]), context)
    return integrate(inner, *(b(z) for b in bounds[0]), context)


def keeps_signs(bounds, text, z):
    """The quadrature is not cut at the zeros of factors, so it needs a domain of one chamber."""
    a, b = (max(-60, min(60, function(bound, mp)(z))) for bound in bounds)
    bases = [function(base, mp) for base in re.findall(r"\(([^()]*)\)\^", text)]
    shares = [1e-9, 1 - 1e-9, *(k / 401 for k in range(1, 401))]
    return all(len({base(z, a + (b - a) * share) > 0 for share in shares}) == 1 for base in bases)


def check(seed):
    """The number of points at which the system was tried."""
    dimension = 2 if seed % 4 == 3 else 1
    ranges, text = draw_integral(random.Random(seed), dimension)
    over = ", ".join(f"{name} in {a}..{b}" for name, (a, b) in zip("uv", ranges))
    case = (seed, over, text)
    run = subprocess.run(["wc-euler", "--over", over, "--vars", "z", "--to", "json", "-e", text], capture_output=True, text=True)
    context, step, tolerance = (mp, mp.mpf("1e-6"), 1e-8) if dimension == 1 else (fp, 1e-4, 1e-5)
    if "vanishes" in run.stderr:
        assert abs(integral(ranges, text, context.mpf(3) / 7, context)) < tolerance, case
        return 0
    assert run.returncode == 0, (case, run.stderr)
    system = json.loads(run.stdout)
    verdict = json.loads(subprocess.run(["wc-verify", "--to", "json"], input=run.stdout, capture_output=True, text=True, check=True).stdout)
    if verdict["domain"] == "twisted":
        return 0
    points = [context.mpf(p.numerator) / p.denominator for p in map(Fraction, POINTS)]
    points = [z for z in points if all(function(c, context)(z) for c in verdict["region"])]
    if verdict["domain"] == "chambers":
        points = [z for z in points if dimension == 1 and keeps_signs(ranges[0], text, z)]
    points = random.Random(seed).sample(points, min(len(points), 3 - dimension))
    for z in points:
        below, above = ([integral(ranges, f"({m}) * {text}", z + k * step, context) for m in system["masters"]] for k in (-1, 1))
        values = [(a + b) / 2 for a, b in zip(below, above)]
        for row, a, b, value in zip(system["connection"]["z"], below, above, values, strict=True):
            terms = [function(entry, context)(z) * f for entry, f in zip(row, values, strict=True)]
            assert abs(sum(terms) - (b - a) / (2 * step)) <= tolerance * (sum(map(abs, terms)) + abs(value) + 1e-3), (case, z)
    return len(points)


mp.dps = 30
first, count = map(int, sys.argv[1:])
tried = [check(seed) for seed in range(first, first + count)]
print(sum(map(bool, tried)), "of", count, "systems were tried")
assert sum(map(bool, tried)) > count / 2
