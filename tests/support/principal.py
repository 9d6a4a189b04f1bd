"""Usage: principal.py COUNT

So many seeded products of nested powers are read and written. Unless that is refused, both texts
must have the same value in mpmath, whose powers are principal: at real values of the symbols, and
without a note at complex ones too.
"""
import json
import random
import re
import subprocess
import sys

from mpmath import mp

BASES = ["u", "-u", "u*v", "1 - u", "(1 - u)^2", "1 + u", "u - z", "z", "1 + z^2", "2", "-1", "1/(v - 1)"]
EXPONENTS = ["1/2", "-1/2", "1/3", "3/2", "-7/3", "2", "-1", "4", "a", "a - 1/2"]
# Each domain, with a range for each name from which its points are drawn.
DOMAINS = [("u, v", (0, 3), (0, 3)), ("u in 0..1, v in 1..2", (0, 1), (1, 2)), ("u in -oo..oo, v in -oo..0", (-3, 3), (-3, 0))]


def expression(draw, depth):
    if not depth:
        return f"({draw.choice(BASES)})" if draw.random() < 0.85 else f"exp({draw.choice(['u', 'z*u', 'z'])})"
    inner = "*".join(expression(draw, draw.randrange(depth)) for _ in range(draw.choice([1, 1, 2])))
    return f"sqrt({inner})" if draw.random() < 0.25 else f"({inner})^({draw.choice(EXPONENTS)})"


def value(text, point):
    exact = re.sub(r"\d+", r"mpf(\g<0>)", text).replace("^", "**")
    return eval(exact, {"exp": mp.exp, "sqrt": mp.sqrt, "mpf": mp.mpf, **point})


def check(seed):
    """Whether the integrand was accepted."""
    draw = random.Random(seed)
    over, *ranges = draw.choice(DOMAINS)
    typed = expression(draw, draw.randint(1, 3))
    run = subprocess.run(["wc-convert", "--to", "json"], input=f"vars: z\nover: {over}\nintegrand: {typed}",
                         capture_output=True, text=True)
    if "power of a power, which can differ" in run.stderr:
        return False
    assert run.returncode == 0, (seed, typed, run.stderr)
    written = json.loads(run.stdout)["integrand"]
    for trial in range(6 if run.stderr else 12):
        point = {name: mp.mpf(draw.uniform(*r)) for name, r in zip("uv", ranges)}
        point |= {name: mp.mpf(draw.uniform(-4, 4)) + (mp.mpc(0, draw.uniform(-4, 4)) if trial >= 6 else 0) for name in "za"}
        assert mp.almosteq(value(typed, point), value(written, point), 1e-15, 0), (seed, typed, written, point)
    return True


mp.dps = 200  # expanded powers cancel
count = int(sys.argv[1])
assert sum(map(check, range(count))) > count / 2
