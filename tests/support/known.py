"""Integrals whose values are known, and the arithmetic that integrals.py and its draws share."""
import re
from random import Random
from typing import Callable, NamedTuple

import mpmath as mp

mp.mp.dps = 120
I0 = mp.mpc(0, "1e-110")
NAMES = {"I": mp.j, "Pi": mp.pi, "Sqrt": mp.sqrt, "sqrt": mp.sqrt, "Log": mp.log, "exp": mp.exp, "Gamma": mp.gamma,
         "EulerGamma": mp.euler, "mpf": mp.mpf}


class Known(NamedTuple):
    spell: Callable[[Random], str]  # one of the documents that mean this integral
    value: Callable  # of eps, which is None if there is no expansion
    order: int | None = None  # the last one of the expansion
    at: dict[str, str] = {}
    i0: str = ""
    most_digits: int = 50  # to which the value can be trusted

    def options(self):
        point = ",".join(f"{name}={value}" for name, value in self.at.items())
        return (["--at", point] if point else []) + (["--i0=" + self.i0] if self.i0 else [])


class System(NamedTuple):
    document: str
    master: Callable  # its value, from its entry in the JSON, the point and eps
    start: dict[str, str]
    end: dict[str, str]
    i0: str
    eps: str = ""  # its value, if there is no expansion


def compiled(text):
    """A formula in the tools' syntax, as a function of its names. Integers in brackets stay integers."""
    code = re.sub(r"(\[.*?\])|(?<!\w)(\d+)", lambda found: found[1] or f"mpf({found[2]})", text.replace("^", "**"))
    code = compile(code, text, "eval")
    return lambda **names: eval(code, NAMES, names)


def evaluate(text, **names):
    return compiled(text)(**names)


def laurent(function):
    """The orders -5 to 4, by the trapezoidal rule on a circle: each is off by the tenth next, times radius^10."""
    count, radius = 10, mp.mpf("1e-7")
    points = [radius * mp.expjpi(mp.mpf(2 * k + 1) / count) for k in range(count)]
    values = [function(eps) for eps in points]
    return {order: mp.fdot(values, [eps**-order for eps in points]) / count for order in range(-5, 5)}


def fraction(draw, low, high, denominators=(2, 3, 4, 5, 7)):
    """Strictly between two integers, and not an integer."""
    denominator = draw.choice(denominators)
    numerator = draw.choice([n for n in range(low * denominator, high * denominator) if n % denominator])
    return f"({numerator}/{denominator})"


def shuffled(draw, items):
    return draw.sample(items, len(items))
