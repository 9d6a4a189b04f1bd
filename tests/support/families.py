#!/usr/bin/env python3
"""Usage: families.py CHECK FIRST COUNT [FILE MASTERS]   with the tools on the PATH.

closed-forms: reductions of random integrals hold for their values, which are products of Gamma functions.
values: they hold for the values of wc-integrate, which uses no relation among the family's integrals.
transport: the connection takes those values from one point to another.
routings: a family keeps its number of masters if its loop momenta are changed and its propagators shuffled.
"""
import json
import random
import re
import subprocess
import sys
from pathlib import Path

import mpmath as mp

mp.mp.dps = 60
EPS = mp.mpf(3) / 47
H = 2 - EPS  # half the dimension
AT = {"eps": EPS, "s": mp.mpf(-7) / 3, "m2": mp.mpf(5) / 2, "w": mp.mpf(-4) / 5}


def run(command, text):
    return json.loads(subprocess.run(command + ["--to", "json"], input=text, stdout=subprocess.PIPE, text=True, check=True).stdout)


def evaluate(expression, at):
    code = re.sub(r"(?<!\w)\d+", r"mpf(\g<0>)", expression).replace("^", "**")
    return eval(code, {"mpf": mp.mpf, **at})


# These have Euclidean signs.
def bubble(a, b):
    return mp.gammaprod([H - a, H - b, a + b - H], [a, b, 2 * H - a - b])


def nested_bubble(a, b, c, e, f):
    """The kite in which a line is missing."""
    if f == 0:
        return bubble(a, b) * bubble(c, e) * (-AT["s"]) ** (2 * H - a - b - c - e)
    a, _, c, e = next(order for order in [(a, b, c, e), (b, a, e, c), (c, e, a, b), (e, c, b, a)] if order[1] == 0)
    return bubble(a, f) * bubble(c + a + f - H, e) * (-AT["s"]) ** (2 * H - a - c - e - f)


def vacuum(a, b, c):
    return mp.gammaprod([a + c - H, b + c - H, H - c, a + b + c - 2 * H], [a, b, a + b + 2 * c - 2 * H, H]) * AT["m2"] ** (2 * H - a - b - c)


def heavy_quark(a, b):
    return mp.gammaprod([b + 2 * a - 2 * H, H - a], [a, b]) * (-2 * AT["w"]) ** (2 * H - 2 * a - b)


def two_tadpoles(a, b):
    return mp.gammaprod([a + b - H, H - b], [a, H]) * AT["m2"] ** (H - a - b)


def on_shell(a, b):
    return mp.gammaprod([a + b - H, 2 * H - a - 2 * b], [a, 2 * H - a - b]) * AT["m2"] ** (H - a - b)


POSITIVE, ANY, NONE = range(1, 4), range(-3, 4), range(1)
CLOSED_FORMS = [
    ("loops: k, l\nlegs: p\nproducts: p^2 = s\npropagators: k^2; (k + p)^2; l^2; (l + p)^2; (k - l)^2", nested_bubble, [POSITIVE, NONE, ANY, POSITIVE, POSITIVE]),
    ("loops: k, l\npropagators: k^2 - m2; l^2 - m2; (k + l)^2", vacuum, [POSITIVE, POSITIVE, ANY]),
    ("loops: k\nlegs: v\nproducts: v^2 = 1\npropagators: k^2; 2*k*v + 2*w", heavy_quark, [POSITIVE, POSITIVE]),
    ("loops: k\npropagators: k^2 - m2; k^2", two_tadpoles, [POSITIVE, ANY]),
    ("loops: k\nlegs: p\nproducts: p^2 = m2\npropagators: (k + p)^2 - m2; k^2", on_shell, [POSITIVE, ANY]),
]


def closed_forms(draw):
    for text, form, ranges in CLOSED_FORMS:
        value = lambda powers: (-1) ** sum(powers) * form(*powers)
        asked = [[draw.choice(choices) for choices in ranges] for _ in range(4)]
        result = run(["wc-nf", *as_options(asked)], text)
        for powers, row in zip(asked, result["reductions"], strict=True):
            total = mp.fsum(evaluate(c, AT) * value(m) for c, m in zip(row["coefficients"], result["masters"], strict=True))
            if row["powers"] != powers or not total or abs(total / value(powers) - 1) > 1e-40:
                sys.exit(f"{powers} is {value(powers)}, but reduces to {total}, in\n{text}")


TWO_LEGS = "legs: p, q\nproducts: p^2 = 0; q^2 = 0; (p + q)^2 = s\n"
# Each with the number of its lines. They have symmetries with and without numerators, a relation that only
# the top sector shows, and dependent propagators.
MASSIVE = [
    ("loops: k, l\nlegs: p\nproducts: p^2 = s\npropagators: k^2 - 1; l^2 - 1; (k + l + p)^2 - 1; (k + p)^2; l*p", 3),
    ("loops: k, l\nlegs: p\nproducts: p^2 = s\npropagators: k^2 - 1; (l + p)^2 - 1; (k - l)^2; l^2 - 1; (k + p)^2 - 1", 5),
    ("loops: k, l\nlegs: p\nproducts: p^2 = 1\npropagators: (k - l)^2 + s; l^2 - 1; (k + p)^2 - 1; k^2; (l + p)^2", 4),
    ("loops: k, l\n" + TWO_LEGS + "propagators: (k + p)^2 - 1; (k - q)^2 - 1; (k - l)^2 - 1; l^2 - 1; k^2; l*p; l*q", 4),
    ("loops: k\n" + TWO_LEGS + "propagators: k^2 - 1; (k + p)^2 - 1; (k + p + q)^2 - 1; k^2 - 2", 4),
]
POINT = "eps=3/47, s=-7/3"


def count_propagators(text):
    return text.split("propagators:")[1].count(";") + 1


def with_top_sector(text, lines):
    return text + "\npowers: " + ", ".join("1" if j < lines else "0" for j in range(count_propagators(text)))


def integrate(text, *options):
    result = run(["wc-integrate", "--digits", "25", *options], text)
    return [mp.mpc(*row[0][:2]) for row in result["values"]]


def as_options(lists):
    return [word for powers in lists for word in ("--powers", ",".join(map(str, powers)))]


def random_powers(draw, lines, size):
    """At most four lines, with one dot and two numerators at most."""
    chosen = draw.sample(range(lines), draw.choice([3, 3, min(lines, 4)]))
    powers = [int(j in chosen) for j in range(size)]
    powers[draw.choice(chosen)] += draw.randrange(2)
    for _ in range(draw.randrange(3)):
        powers[draw.choice([j for j in range(size) if j not in chosen] or chosen)] -= 1
    return powers


def values(draw):
    for text, lines in MASSIVE:
        text = with_top_sector(text, lines)
        asked = [random_powers(draw, lines, count_propagators(text)) for _ in range(3)]
        result = run(["wc-nf", *as_options(asked)], text)
        rows = [[evaluate(c, AT) for c in row["coefficients"]] for row in result["reductions"]]
        used = [m for m in range(len(result["masters"])) if any(row[m] for row in rows)]
        found = integrate(text, "--at", POINT, *as_options(asked + [result["masters"][m] for m in used]))
        for powers, row, value in zip(asked, rows, found):
            terms = [row[m] * master for m, master in zip(used, found[len(asked):], strict=True)]
            if abs(mp.fsum(terms) - value) > 1e-20 * max(map(abs, found)):
                sys.exit(f"{powers} is {value}, but reduces to {mp.fsum(terms)}, in\n{text}")


def transport(draw):
    text = with_top_sector(*draw.choice([MASSIVE[0], MASSIVE[4]])) + "\nprefactor: (-s)^eps"
    system = json.dumps(run(["wc-euler"], text))
    end = f"s=-{draw.randrange(3, 9)}"
    start = ", ".join(mp.nstr(value.real, 30) for value in integrate(system, "--at", POINT))
    moved = run(["wc-solve", "-q", "-s", "eps=3/47", "--start", "s=-7/3", "--end", end, "--values", start, "--digits", "18"], system)
    for row, value in zip(moved["values"], integrate(system, "--at", f"eps=3/47, {end}"), strict=True):
        if abs(mp.mpc(*row[0][:2]) / value - 1) > 1e-15:
            sys.exit(f"the connection gives {row[0]} for {value}, in\n{text}")


def rerouted(draw, document):
    """The same family, after a change of the loop momenta with the determinant 1 or -1."""
    loops, propagators = document["loops"], document["propagators"]
    for _ in range(2 * len(loops)):
        moved = draw.choice(loops)
        other = draw.choice([name for name in loops + document.get("legs", []) if name != moved])
        image = f"({draw.choice('+-')}{moved} {draw.choice('+-')} {other})"
        propagators = [re.sub(rf"\b{moved}\b", image, text) for text in propagators]
    return {**document, "propagators": draw.sample(propagators, len(propagators))}


def routings(draw, path, count):
    text = json.dumps(rerouted(draw, run(["wc-convert"], Path(path).read_text())))
    masters = run(["wc-euler"], text)["masters"]
    if len(masters) != int(count):
        sys.exit(f"{len(masters)} masters for {text}")


CHECKS = {"closed-forms": closed_forms, "values": values, "transport": transport, "routings": routings}
for seed in range(int(sys.argv[2]), int(sys.argv[2]) + int(sys.argv[3])):
    CHECKS[sys.argv[1]](random.Random(seed), *sys.argv[4:])
