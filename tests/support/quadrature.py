"""Usage: quadrature.py COUNT

For so many seeded integrands in one and two variables, the masters of wc-euler are integrated over
the positive orthant, and must satisfy its system. Half of the powers of the variables are integers,
so that a lost boundary term would show.
"""
import itertools
import json
import math
import random
import subprocess
import sys

POINT, STEP = 1.37, 1e-4
# The trapezoid rule in t, for u = exp(sinh(t)).
NODES = [(math.exp(math.sinh(k / 14)), math.exp(math.sinh(k / 14)) * math.cosh(k / 14)) for k in range(-56, 52)]


def polynomial(draw, names, degree, moves):
    """Its coefficients are positive, and its corners make the integral converge."""
    powers = [p for p in itertools.product(range(degree + 1), repeat=len(names)) if sum(p) <= degree]
    kept = [p for p in powers if max(p) in (0, degree) or draw.random() < 0.5]
    chosen = draw.choice(kept) if moves else None
    return " + ".join("*".join([draw.choice(["s", "(s + 1)", "s^2"]) if p == chosen else str(draw.randint(1, 3)),
                                *(f"{x}^{k}" for x, k in zip(names, p))]) for p in kept)


def integrand(draw, names):
    factors = [f"{x}^({draw.choice(['0', '0', '1', '1/2', '1/3', '2/7'])})" for x in names]
    factors.append(f"({polynomial(draw, names, draw.randint(1, 4 - len(names)), True)})^({draw.choice(['-7', '-15/2', '-22/3'])})")
    if draw.random() < 0.5:
        factors.append(f"({polynomial(draw, names, 1, draw.random() < 0.5)})^({draw.choice(['-1', '1/2', '-2/5', '1'])})")
    if draw.random() < 0.3:
        factors.append(f"exp(-{draw.choice(['u', 's*u', 'u - s/u'])})")
    if draw.random() < 0.3:
        factors.append(draw.choice(["(1 + s*u)", "s^(1/3)", "(s + 2)"]))
    return " * ".join(factors)


def function(text):
    return eval("lambda s, u=0, v=0: " + text.replace("^", "**"), {"exp": math.exp})


def integrals(weight, masters, s, dimension):
    sums = [0.0] * len(masters)
    for nodes in itertools.product(NODES, repeat=dimension):
        at = [u for u, _ in nodes]
        w = weight(s, *at) * math.prod(w for _, w in nodes)
        for k, master in enumerate(masters if w else ()):
            sums[k] += w * master(s, *at)
    return sums


def check(seed):
    draw = random.Random(seed)
    names = ["u", "v"][:1 + seed % 2]
    text = integrand(draw, names)
    run = subprocess.run(["wc-euler", "--over", ",".join(names), "--vars", "s", "--to", "json", "-e", text],
                         capture_output=True, text=True)
    assert run.returncode == 0, (seed, text, run.stderr)
    system = json.loads(run.stdout)
    masters = [function(m) for m in system["masters"]]
    below, values, above = (integrals(function(text), masters, POINT + k * STEP, len(names)) for k in (-1, 0, 1))
    assert system["masters"][0] == "1"
    for row, a, value, b in zip(system["connection"]["s"], below, values, above, strict=True):
        terms = [function(entry)(POINT) * f for entry, f in zip(row, values, strict=True)]
        assert abs(sum(terms) - (b - a) / (2 * STEP)) <= 1e-6 * (sum(map(abs, terms)) + abs(value)), (seed, text)


for seed in range(int(sys.argv[1])):
    check(seed)
