#!/usr/bin/env python3
"""Usage: families.py closed-forms FIRST COUNT | routings FIRST COUNT FILE MASTERS   with the tools on the PATH.

closed-forms: reductions of random integrals hold for their values, which are products of Gamma functions.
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
        result = run(["wc-nf"] + [word for powers in asked for word in ("--powers", ",".join(map(str, powers)))], text)
        for powers, row in zip(asked, result["reductions"], strict=True):
            total = mp.fsum(evaluate(c, AT) * value(m) for c, m in zip(row["coefficients"], result["masters"], strict=True))
            if row["powers"] != powers or not total or abs(total / value(powers) - 1) > 1e-40:
                sys.exit(f"{powers} is {value(powers)}, but reduces to {total}, in\n{text}")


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


CHECKS = {"closed-forms": closed_forms, "routings": routings}
for seed in range(int(sys.argv[2]), int(sys.argv[2]) + int(sys.argv[3])):
    CHECKS[sys.argv[1]](random.Random(seed), *sys.argv[4:])
