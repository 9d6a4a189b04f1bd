#!/usr/bin/env python3
"""Usage: gauges.py KIND FIRST COUNT   with wc-solve on the PATH.

Each seed from FIRST on draws a diagonal system, whose solutions are powers and exponentials, and hides it
behind a gauge transform. wc-solve must enclose the transformed solution, and reach the digits. KIND says
what the transform has:

  large   factors with up to 6 digits, so that the system has entries of up to 50, which cancel
  false   zeros and poles on the path, for which no side is given
  eps     poles in eps that no scaling of the unknowns removes
  roots   large entries, over a system with a root
  all     large entries, false poles and poles in eps

The next kinds have the singular point x = -1, and poles in eps or a residue whose entries cancel:

  start      the path starts there
  limit      it ends there
  regulated  the same, with powers that --regulated drops
  terms      the same, with --terms
"""
import json
import random
import re
import shlex
import subprocess
import sys

import mpmath as mp

mp.mp.dps = 300
DIGITS, LAST_ORDER = 25, 2
SINGULAR = ("start", "limit", "regulated", "terms")
CIRCLE = [mp.expjpi(mp.mpf(2 * k) / 24) / mp.mpf(10) ** 12 for k in range(24)]


def value(text, **names):
    exact = re.sub(r"\d+", r"mpf(\g<0>)", text).replace("^", "**")
    return eval(exact, {"mpf": mp.mpf, "sqrt": mp.sqrt, "exp": mp.exp, "I": mp.j, **names})


def draw_power(draw, kind, i):
    """A limit needs powers that are 0 or tend to it. Each term has a class of its own."""
    if kind == "limit":
        return draw.choice(["0", "0", f"({draw.randint(1, 9)}/4 + {draw.randint(-3, 3)}*eps)"])
    if kind == "regulated":
        return draw.choice(["0", "1", f"({draw.randint(-4, 4)}/2 + {draw.choice([-2, 1, 3])}*eps)"])
    return f"({draw.randint(-9, 9)}/4 + {i - 1 if kind == 'terms' else draw.randint(-3, 3)}*eps)"


class System:
    """Y' = M Y. One solution is the steps, each of which changes one unknown, applied to `diagonal`."""

    def __init__(self, draw, size, kind):
        self.M = [["0"] * size for _ in range(size)]
        self.diagonal, self.steps, self.powers, self.rates = [], [], [], []
        for i in range(size):
            pole, power = 1 if kind in SINGULAR else draw.randint(1, 5), draw_power(draw, kind, i)
            rate = draw.randint(-2, 2)
            exponent, slope = ("(2*sqrt(x + 4) - 4)", "1/sqrt(x + 4)") if kind == "roots" else ("x", "1")
            self.M[i][i] = f"{power}/(x + {pole}) + ({rate})*{slope}"
            self.diagonal.append(f"(1 + x/{pole})^{power}*exp(({rate})*{exponent})")
            self.powers.append(power)
            self.rates.append(rate)

    def shear(self, i, j, q, slope):
        """Adds q times unknown j to unknown i."""
        M = self.M
        M[i] = [a if b == "0" else f"{a} + ({q})*({b})" for a, b in zip(M[i], M[j])]
        for row in M:
            row[j] = row[j] if row[i] == "0" else f"{row[j]} - ({q})*({row[i]})"
        M[i][j] += f" + ({slope})"
        self.steps.append((i, j, q))

    def scale(self, i, f, dlog):
        M = self.M
        for k in range(len(M)):
            if k != i:
                M[i][k], M[k][i] = f"({f})*({M[i][k]})", f"({M[k][i]})/({f})"
        M[i][i] += f" + ({dlog})"
        self.steps.append((i, i, f"{f} - 1"))

    def transformed(self, diagonal, x):
        Y = list(diagonal)
        for i, j, q in self.steps:
            Y[i] = f"{Y[i]} + ({q.replace('x', x)})*({Y[j]})"
        return Y

    def solution(self, diagonal, **point):
        Y = [value(z, **point) for z in diagonal]
        for i, j, q in self.steps:
            Y[i] += value(q, **point) * Y[j]
        return Y

    def leading(self, power):
        """What multiplies this power of x + 1 in the diagonal."""
        return [f"exp({-rate})" if own == power else "0" for own, rate in zip(self.powers, self.rates)]


def draw_system(draw, kind):
    size = draw.randint(2, 4)
    system = System(draw, size, kind)
    largest = 10 ** draw.randint(2, 6 if kind == "large" else 4) if kind in ("large", "roots", "all") else 5
    if kind in SINGULAR:
        kind, largest = draw.choice([("eps", 5), ("eps", 5), ("eps", 20), ("large", 50)])

    def shear(i, j):
        a, b, c = (draw.randint(-largest, largest) or 1 for _ in range(3))
        system.shear(i, j, f"({a}) + ({b})*x + ({c})*eps*x^2", f"({b}) + 2*({c})*eps*x")

    shear(0, 1)
    shear(1, size - 1 if size > 2 else 0)
    if kind in ("false", "all"):
        zero, slope = draw.choice([("3*x - 2", "3"), ("x^2 - 2", "2*x"), ("2*x - 1 + eps", "2")])
        power = draw.choice([-2, -1, 1, 2])
        system.scale(draw.randrange(size), f"({zero})^({power})", f"({power})*({slope})/({zero})")
    if kind in ("eps", "all"):
        system.scale(0, f"eps^({draw.choice([-2, -1, 1, 2])})", "0")
    shear(size - 1, 0)
    shear(0, size - 1)
    return system


def compare(rows, first_order, around, where, is_whole=True):
    """The rows must hold the orders of the values around the circle, and reach the digits if they are all."""
    for order in range(-8, LAST_ORDER + 1):
        truths = [mp.fsum(Y[i] / eps**order for Y, eps in zip(around, CIRCLE)) / len(CIRCLE) for i in range(len(rows))]
        scale, slack = max(map(abs, truths)), mp.mpf(10) ** -150
        for truth, row in zip(truths, rows):
            ball = row[order - first_order] if row and order >= first_order else [0, 0, 0]
            middle, error = mp.mpc(*ball[:2]), mp.mpf(ball[2])
            assert abs(middle - truth) <= error + slack, f"order {order}: {ball} is not {mp.nstr(truth, 40)}, {where}"
            if is_whole:
                assert error <= 1.01 * (scale if scale > slack else 1) * mp.mpf(10) ** -DIGITS, f"order {order}: {ball}, {where}"


def check(kind, seed):
    draw = random.Random(f"{kind} {seed}")
    system = draw_system(draw, kind)
    end = draw.choice(["7/4", "3"] if kind in ("false", "all") else ["7/4", "3 - I", "I/3"])
    corners = draw.choice([[], [], ["--via", "x=1/5"], ["--via", "x=1 + I"]])
    start, values, diagonal = "0", system.transformed(["1"] * len(system.M), "0"), system.diagonal
    if kind == "start":
        start, values = "-1", system.transformed(diagonal, "x")
    elif kind in SINGULAR:
        end, diagonal = "-1", system.leading("0")
    goal = {"regulated": ["--regulated"], "terms": ["--terms", "1"]}.get(kind, [])
    if kind == "terms" and "x=1 + I" in corners:  # the distance would no longer be x + 1
        corners = []
    text = "vars: x\nparams: eps\nconnection x:\n" + "".join(f"  {', '.join(row)}\n" for row in system.M)
    command = ["wc-solve", "-q", "--to", "json", "--start", f"x={start}", *corners, "--end", f"x={end}", *goal,
               "--digits", str(DIGITS), "--eps-order", str(LAST_ORDER), "--values", ", ".join(values)]
    run = subprocess.run(command, input=text, capture_output=True, text=True)
    where = f"seed {seed}: {shlex.join(command)} <<E\n{text}E\n{run.stderr}"
    assert run.returncode == 0, where
    result = json.loads(run.stdout)
    if kind != "terms":
        around = [system.solution(diagonal, x=value(end), eps=eps) for eps in CIRCLE]
        compare(result["values"], result["first-order"], around, where)
        return
    for power in system.powers:
        rows = [next((term["value"] for term in terms if not term["log"] and
                      abs(value(f"{term['exponent']} - {power}", eps=mp.pi)) < 1e-50), None) for terms in result["terms"]]
        around = [system.solution(system.leading(power), x=-1, eps=eps) for eps in CIRCLE]
        compare(rows, result["first-order"], around, where, is_whole=False)


if __name__ == "__main__":
    for number in range(int(sys.argv[2]), int(sys.argv[2]) + int(sys.argv[3])):
        check(sys.argv[1], number)
