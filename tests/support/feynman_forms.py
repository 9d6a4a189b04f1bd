"""Draws of Feynman integrals, for integrals.py.

The closed forms follow from one Feynman parameter, or from inserting one bubble into another. They
are in d dimensions, with the measure d^dk/(i pi^(d/2)) and the propagators q^2 - m2 + i0.
"""
import re

import mpmath as mp

from known import I0, Known, System, evaluate, fraction, shuffled

TWO_POINT = "legs: p\nproducts: p^2 = s\n"
THREE_POINT = "legs: p, q\nproducts: p^2 = 0; q^2 = 0; (p + q)^2 = s\n"
FOUR_POINT = "legs: p, q, r\nproducts: p^2 = 0; q^2 = 0; r^2 = 0; (p + q)^2 = s; (q + r)^2 = t; (p + q + r)^2 = 0\n"


def minus(s):
    return -s - I0


def g_function(a, b, d):
    """The Euclidean massless bubble at the momentum 1."""
    return mp.gammaprod([d / 2 - a, d / 2 - b, a + b - d / 2], [a, b, d - a - b])


def massless_bubble(a, b, s, d):
    return (-1) ** (a + b) * g_function(a, b, d) * minus(s) ** (d / 2 - a - b)


def tadpole_form(a, m2, d):
    return (-1) ** a * mp.gammaprod([a - d / 2], [a]) * m2 ** (d / 2 - a)


def one_mass(a, b, s, m2, d):
    """The Euclidean bubble, whose line with the power a has a mass. At the threshold, Gauss's sum continues it."""
    top = [a + b - d / 2, b]
    if s == m2:
        series = mp.gammaprod([d / 2, d / 2 - sum(top)], [d / 2 - x for x in top])
    else:
        series = mp.hyp2f1(*top, d / 2, s / m2 + I0)
    return m2 ** (d / 2 - a - b) * mp.gammaprod([d / 2 - b, a + b - d / 2], [a, d / 2]) * series


def equal_masses(a, s, m2, d):
    """The bubble with the powers a and 1, for a = 1 or 2. The dot is half a derivative by the mass."""
    top = [1, a + 1 - d / 2]
    if s == 4 * m2:
        series = mp.gammaprod([1.5, 1.5 - sum(top)], [1.5 - x for x in top])
    else:
        series = mp.hyp2f1(*top, 1.5, s / (4 * m2) + I0)
    return (-1) ** (a + 1) * mp.gamma(top[1]) / a * m2 ** -top[1] * series


def one_mass_sunrise(a, b, c, s, m2, d):
    return (-1) ** (a + b + c) * g_function(b, c, d) * one_mass(a, b + c - d / 2, s, m2, d)


def box_form(s, t, d):
    """The massless box."""
    eps = 2 - d / 2
    factor = 2 * mp.gamma(1 + eps) * mp.gamma(1 - eps) ** 2 / mp.gamma(1 - 2 * eps) / (eps**2 * s * t)
    # Where s and t differ in sign, both arguments stay left of the cut; else its two sides cancel.
    return factor * sum(minus(y) ** -eps * mp.hyp2f1(1, -eps, 1 - eps, 1 + y / x + side)
                        for x, y, side in ((s, t, I0), (t, s, -I0)))


def routings(loops, kinematics, propagators, powers, numerator="1", more=""):
    """The propagators in any order, after a change of the loop momenta whose Jacobian is 1."""
    legs = re.findall(r"\b[pqr]\b", kinematics.partition("\n")[0])

    def spell(draw):
        images = {name: draw.choice(["", "-"]) + new for name, new in zip(loops, shuffled(draw, loops))}
        if len(loops) == 2:
            images[loops[0]] += f" + ({draw.randint(-1, 1)})*({images[loops[1]]})"
        for name in loops:
            images[name] += "".join(f" + ({draw.choice(['0', '1', '-1', '1/2'])})*{leg}" for leg in legs)

        def routed(text):
            return re.sub(r"\b[kl]\b", lambda found: f"({images[found[0]]})", text)
        lines = shuffled(draw, list(zip(propagators, powers)))
        return (f"loops: {', '.join(loops)}\n{kinematics}propagators: {'; '.join(routed(text) for text, _ in lines)}\n"
                f"powers: {', '.join(str(power) for _, power in lines)}\nnumerator: {routed(numerator)}\n{more}")
    return spell


def diagram(draw, form, at, *family, last_order=2):
    """The form takes d and the point's names. The dimension, the prefactor and eps are drawn here."""
    dimension, prefactor = draw.choice(["4 - 2*eps"] * 3 + ["2 - 2*eps", "6 - 2*eps", "3 - 2*eps"]), "1"
    if draw.random() < 0.3:
        prefactor = draw.choice(["exp(EulerGamma*eps)", "-eps/Gamma(1 + eps)", "I*(4*Pi)^eps"])
    point = {name: evaluate(value) for name, value in at.items()}
    spell = routings(*family, more=f"dimension: {dimension}\nprefactor: {prefactor}\n")

    def value(eps):
        return evaluate(prefactor, eps=eps) * form(d=evaluate(dimension, eps=eps), **point)
    if draw.random() < 0.25:
        eps = draw.choice([fraction(draw, -1, 1, [5, 7]), "1/10 + I/3"])
        return Known(spell, lambda _: value(evaluate(eps)), None, at | {"eps": eps})
    return Known(spell, value, draw.randint(0, last_order), at)


def dots(draw, count):
    return [draw.choice([1, 1, 1, 2]) for _ in range(count)]


def mass(draw):
    return draw.choice(["1", fraction(draw, 0, 4), fraction(draw, 0, 4), "Sqrt(2)", f"{fraction(draw, 0, 3)} - I/5"])


def around_threshold(draw, threshold):
    """A point that is Euclidean, at 0, or below, at or above s = threshold*m2."""
    m2 = mass(draw)
    if "I" in m2:
        return {"s": fraction(draw, -4, 16), "m2": m2}
    ratio = draw.choice([fraction(draw, -4, 0), "0", fraction(draw, 0, 1), "1", fraction(draw, 1, 4), fraction(draw, 1, 9)])
    return {"s": f"{threshold}*{ratio}*{m2}", "m2": m2}


def bubble(draw):
    a, b = dots(draw, 2)
    massless = ["k^2", "(k + p)^2"]
    return draw.choice([
        lambda: diagram(draw, lambda s, d: massless_bubble(a, b, s, d), {"s": fraction(draw, -5, 5)},
                        "k", TWO_POINT, massless, [a, b]),
        lambda: diagram(draw, lambda s, m2, d: (-1) ** (a + b) * one_mass(a, b, s, m2, d), around_threshold(draw, 1),
                        "k", TWO_POINT, ["k^2 - m2", "(k + p)^2"], [a, b]),
        lambda: diagram(draw, lambda s, m2, d: equal_masses(a, s, m2, d), around_threshold(draw, 4),
                        "k", TWO_POINT, ["k^2 - m2", "(k + p)^2 - m2"], [a, 1])])()


def numerator(draw):
    """By symmetric integration, or by cancelling a propagator."""
    a, at = draw.randint(1, 3), {"s": fraction(draw, -5, 9), "m2": mass(draw)}
    massive = ["k^2 - m2", "(k + p)^2 - m2"]

    def with_loop_square(m2, d):
        return tadpole_form(a - 1, m2, d) + m2 * tadpole_form(a, m2, d)
    form, *rest = draw.choice([
        (lambda s, m2, d: s / d * with_loop_square(m2, d), massive, [a, 0], "(k*p)^2"),
        (lambda s, m2, d: with_loop_square(m2, d) + (s - m2) * tadpole_form(a, m2, d), massive, [a, -1]),
        (lambda s, m2, d: -s / 2 * equal_masses(1, s, m2, d), massive, [1, 1], "k*p"),
        (lambda s, m2, d: tadpole_form(1, m2, d) + m2 * equal_masses(1, s, m2, d), massive, [1, 1], "k^2"),
        (lambda s, m2, d: (tadpole_form(1, m2, d) - (s + m2) * one_mass(1, 1, s, m2, d)) / 2,
         ["k^2 - m2", "(k + p)^2"], [1, 1], "k*p")])
    return diagram(draw, form, at, "k", TWO_POINT, *rest)


def legs(draw):
    """The massless triangle and box, and a bubble with a linear propagator."""
    a, b, c = dots(draw, 3)

    def triangle(s, d):
        return (-1) ** (a + b + c) * minus(s) ** (d / 2 - a - b - c) * mp.gammaprod(
            [d / 2 - a - c, d / 2 - b - c, a + b + c - d / 2], [a, b, d - a - b - c])

    def static(w, d):
        return (-1) ** (a + b) * minus(w) ** (d - 2 * a - b) * mp.gammaprod([2 * a + b - d, d / 2 - a], [a, b])
    s, t = fraction(draw, -5, 5, [2, 3]), fraction(draw, -5, 0, [5])
    return draw.choice([
        lambda: diagram(draw, triangle, {"s": s}, "k", THREE_POINT, ["(k + p)^2", "(k - q)^2", "k^2"], [a, b, c]),
        lambda: diagram(draw, static, {"w": s}, "k", "legs: p\nproducts: p^2 = 1\n", ["k^2", "2*k*p + w"], [a, b]),
        lambda: any_box(draw, s, t)])()


BOX = ["k^2", "(k + p)^2", "(k + p + q)^2", "(k + p + q + r)^2"]


def any_box(draw, s, t):
    point = evaluate(s), evaluate(t)
    return Known(routings("k", FOUR_POINT, BOX, [1] * 4), lambda eps: box_form(*point, 4 - 2 * eps), draw.randint(0, 2),
                 {"s": s, "t": t})


SUNRISE = ["k^2 - m2", "l^2", "(k + l + p)^2"]


def sunrise(draw):
    a, b, c = dots(draw, 3)

    def massless(s, d):
        return (-1) ** (a + b + c) * g_function(b, c, d) * g_function(a, b + c - d / 2, d) * minus(s) ** (d - a - b - c)
    if draw.random() < 0.25:
        return diagram(draw, massless, {"s": fraction(draw, -5, 5)}, "kl", TWO_POINT, ["k^2", *SUNRISE[1:]], [a, b, c])
    return diagram(draw, lambda s, m2, d: one_mass_sunrise(a, b, c, s, m2, d), around_threshold(draw, 1),
                   "kl", TWO_POINT, SUNRISE, [a, b, c], last_order=1)


def vacuum(draw):
    """Two loops with two equal masses, and a product of tadpoles that a numerator ties together."""
    a, b, c = dots(draw, 3)

    def two_masses(m2, d):
        return (-1) ** (a + b + c) * m2 ** (d - a - b - c) * mp.gammaprod(
            [d / 2 - c, a + c - d / 2, b + c - d / 2, a + b + c - d], [a, b, d / 2, a + b + 2 * c - d])
    lines = ["k^2 - m2", "l^2 - m2", "(k + l)^2"]
    if draw.random() < 0.25:
        return diagram(draw, lambda m2, d: (m2 * tadpole_form(1, m2, d)) ** 2 / d, {"m2": mass(draw)},
                       "kl", "", lines, [1, 1, 0], "(k*l)^2")
    return diagram(draw, two_masses, {"m2": mass(draw)}, "kl", "", lines, [a, b, c])


def kite(draw):
    """The massless one, by the triangle rule."""
    def form(s, d):
        inner = g_function(2, 1, d) - g_function(2, 3 - d / 2, d)
        return -2 / (d - 4) * g_function(1, 1, d) * inner * minus(s) ** (d - 5)
    return diagram(draw, form, {"s": fraction(draw, -5, 5)}, "kl", TWO_POINT,
                   ["k^2", "l^2", "(k - l)^2", "(k + p)^2", "(l + p)^2"], [1] * 5, last_order=0)


def family_system(document, form, start, end):
    """The form takes a list of powers, d and the point's names."""
    def master(entry, point, eps):
        names = {name: evaluate(value) for name, value in point.items()}
        text = re.sub(r"\[.*?\]", r"integral(\g<0>)", str(entry))
        return evaluate(text, integral=lambda powers: form(powers, d=4 - 2 * eps, **names), eps=eps, **names)
    return System(document, master, start, end, "s")


def bubble_system(draw):
    def form(powers, s, m2, d):
        return (-1) ** sum(powers) * one_mass(*powers, s, m2, d)
    return family_system(f"loops: k\n{TWO_POINT}propagators: k^2 - m2; (k + p)^2\n", form,
                         {"s": fraction(draw, -3, 0), "m2": "1"}, {"s": fraction(draw, 2, 9), "m2": "3/2"})


def box_system(draw):
    def form(powers, s, t, d):
        if powers == [1, 1, 1, 1]:
            return box_form(s, t, d)
        a, b, c, e = powers
        assert a == c == 0 or b == e == 0, powers
        return massless_bubble(a, c, s, d) if a else massless_bubble(b, e, t, d)
    return family_system(f"loops: k\n{FOUR_POINT}propagators: {'; '.join(BOX)}\n", form,
                         {"s": fraction(draw, -3, 0), "t": "-4"}, {"s": fraction(draw, 0, 3), "t": "-5"})


def sunrise_system(draw):
    def form(powers, s, d):
        assert not any(powers[3:]), powers
        return one_mass_sunrise(*powers[:3], s, 1, d)
    document = f"loops: k, l\n{TWO_POINT}propagators: k^2 - 1; l^2; (k + l + p)^2\nmasters:\n1, 1, 1\n2, 1, 1\n"
    return family_system(document, form, {"s": fraction(draw, -3, 0)}, {"s": fraction(draw, 1, 9)})


KINDS = {kind.__name__: kind for kind in (bubble, numerator, legs, sunrise, vacuum, kite)}
SYSTEMS = [bubble_system, box_system, sunrise_system]
