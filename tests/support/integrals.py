#!/usr/bin/env python3
"""Usage: integrals.py KIND FIRST COUNT   with the tools on the PATH, in a scratch folder.

Each seed from FIRST on draws an integral of that kind, whose value mpmath gives by a closed form or by
quadrature; see euler_forms.py and feynman_forms.py. wc-integrate must enclose it as tightly as its
manual promises. No draw may be refused. One that fails is printed as shell commands.

The kind "invariance" runs each draw in several spellings and with several options, and "masters"
takes the masters of a system to another point with wc-solve.
"""
import json
import random
import shlex
import subprocess
import sys

import mpmath as mp

sys.dont_write_bytecode = True
import euler_forms
import feynman_forms
from known import Known, laurent

KINDS = {**euler_forms.KINDS, **feynman_forms.KINDS}


class Failure(Exception):
    pass


class Shell:
    """Runs the tools, and keeps the commands for the report."""

    def __init__(self):
        self.history = []

    def run(self, call, text=""):
        self.history.append(f"printf %s {shlex.quote(text)} | {shlex.join(call)}")
        result = subprocess.run(call, input=text, capture_output=True, text=True, check=False)
        if result.returncode != 0:
            raise Failure(f"status {result.returncode}: {result.stderr.strip()}")
        return result.stdout

    def json(self, call, text):
        return json.loads(self.run(call + ["--to", "json"], text))


def require_enclosure(result, true_values, digits, last_order):
    """Each true value is a function of eps. Without a last order, it is a constant one."""
    if last_order is None:
        series = [{0: value(None)} for value in true_values]
    else:
        series = [laurent(value) for value in true_values]
    first, rows = result["first-order"], result["values"]
    orders = range(first, (last_order or 0) + 1)
    if [len(row) for row in rows] != [len(orders)] * len(series):
        raise Failure(f"expected {len(series)} values of {len(orders)} orders, not {rows}")
    # What mpmath's own errors may amount to.
    slack = max(1, *(abs(c) for terms in series for k, c in terms.items() if k <= orders.stop)) / mp.mpf(10) ** (digits + 8)
    for terms, row in zip(series, rows):
        if lost := [k for k, c in terms.items() if k < min(first, orders.stop) and abs(c) > slack]:
            raise Failure(f"the series starts at the order {first}, but has the order {lost[0]}")
        for order, (real, imaginary, error) in zip(orders, row):
            true = terms.get(order, 0)
            largest = max(abs(other.get(order, 0)) for other in series)
            if abs(mp.mpc(real, imaginary) - true) > mp.mpf(error) + slack:
                raise Failure(f"WRONG at the order {order}: {real}, {imaginary} +/- {error} for {mp.nstr(true, digits + 3)}")
            if mp.mpf(error) > (largest if largest > slack else 1) / mp.mpf(10) ** digits:
                raise Failure(f"at the order {order}, the error {error} is too large for {mp.nstr(true, 5)}")


def expansion(order):
    return [] if order is None else ["--eps-order", str(order)]


def require_value(shell, known: Known, spelling, digits, *options):
    call = ["wc-integrate", *known.options(), *expansion(known.order), "--digits", str(digits), *options]
    require_enclosure(shell.json(call, known.spell(spelling)), [known.value], digits, known.order)


def check_one(shell, kind, draw):
    known = KINDS[kind](draw)
    require_value(shell, known, draw, min(known.most_digits, draw.choice([5, 16, 30])))


def check_invariance(shell, seed, draw):
    kinds = ["dirichlet", "sunrise", "gauss", "bubble", "planar", "vacuum"]
    known = KINDS[kinds[seed % len(kinds)]](draw)
    for digits, threads in (1, 1), (12, 2), (45, 3):
        require_value(shell, known, draw, min(known.most_digits, digits), "--threads", str(threads),
                      "--seed", str(draw.randrange(10**6)))


def check_masters(shell, seed, draw):
    """Every master is compared, at the start and at the end."""
    systems = euler_forms.SYSTEMS + feynman_forms.SYSTEMS
    system = systems[seed // 2 % len(systems)](draw)
    text = shell.run(["wc-euler"], system.document)
    if seed % 2:
        text = shell.run(["wc-epsform"], text)
    masters = shell.json(["wc-convert"], text)["masters"]

    def true_values(point):
        return [lambda eps, master=master: system.master(master, point, eps) for master in masters]

    def spelled(point):
        return ",".join(f"{name}={value}" for name, value in point.items())

    # wc-solve loses some digits, and some orders to the poles of the system.
    order = None if system.eps else 3
    fixed = {"eps": system.eps} if system.eps else {}
    start = ["wc-integrate", "--at", spelled(system.start | fixed), *expansion(order), "--digits", "22"]
    require_enclosure(shell.json(start, text), true_values(system.start), 22, order)
    shell.run(start + ["-o", "start"], text)
    order = None if system.eps else 1
    solve = ["wc-solve", "--start", spelled(system.start), "--values-file", "start", "--end", spelled(system.end),
             "--i0", system.i0, "--digits", "12", *(["--set", spelled(fixed)] if fixed else expansion(order))]
    require_enclosure(shell.json(solve, text), true_values(system.end), 12, order)


def main():
    kind, first, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    failures = 0
    for seed in range(first, first + count):
        shell, draw = Shell(), random.Random(f"{kind} {seed}")
        try:
            if kind == "invariance":
                check_invariance(shell, seed, draw)
            elif kind == "masters":
                check_masters(shell, seed, draw)
            else:
                check_one(shell, kind, draw)
        except Failure as failure:
            failures += 1
            print(f"seed {seed}: {failure}", *shell.history, sep="\n", flush=True)
    print(f"{kind}: {count - failures} right, {failures} failed")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
