"""Draws of Euler integrals, for integrals.py."""
import mpmath as mp
from mpmath.calculus.quadrature import GaussLegendre

from known import I0, Known, System, compiled, evaluate, fraction, shuffled

QUADRATURE_DIGITS = 16


def spellings(ranges, factors, is_nested=False):
    """The order of the factors is free, and so is that of ranges that do not name each other."""
    def spell(draw):
        over = ranges if is_nested else shuffled(draw, ranges)
        return f"over: {', '.join(over)}\nintegrand: {'*'.join(shuffled(draw, factors))}\n"
    return spell


def exponents(draw, count):
    """Their texts, the point that they need, and the last order. Most make the integral diverge.

    No sum of them is an integer for all eps, so the continued integral exists."""
    style = draw.choice(["rational", "series", "series", "constants"])
    if style == "series":
        texts = [f"({draw.choice(['-2', '-1', '-1', '0', '1', '1/2'])} + {draw.choice(['1', '2', '3', '1/2'])}*eps)"
                 for _ in range(count)]
        return texts, {}, draw.randint(-1, 3)
    texts = [fraction(draw, -3, 2, [prime]) for prime in shuffled(draw, [2, 3, 5, 7, 11])[:count]]
    if style == "rational":
        return texts, {}, None
    return ["a", *texts[1:]], {"a": draw.choice(["Sqrt(2)", "-Pi/2", "1/3 + I", "-3/2 - I/2", "Log(3)"])}, None


def closed(spell, form, texts, at, order, i0=""):
    """The form takes the values of the texts."""
    point = {name: evaluate(value) for name, value in at.items()}
    if i0:
        point[i0.lstrip("-")] += -I0 if i0[0] == "-" else I0
    return Known(spell, lambda eps: form(*(evaluate(text, eps=eps, **point) for text in texts)), order, at, i0)


def beta(draw):
    (p, q), at, order = exponents(draw, 2)
    low, width = draw.choice(["0", "1", fraction(draw, -3, 3)]), draw.choice(["1", fraction(draw, 0, 4)])
    shape = draw.choice(["finite", "named", "right", "left"])
    if shape == "named":
        at, width = at | {"w": draw.choice(["5/2", "Sqrt(3)", "Pi"])}, "w"
    if shape in ("finite", "named"):
        spell = spellings([f"u in {low}..{low} + {width}"], [f"(u - {low})^{p}", f"({low} + {width} - u)^{q}"])
        return closed(spell, lambda p, q, w: w ** (p + q + 1) * mp.beta(p + 1, q + 1), [p, q, width], at, order)
    over, t = (f"u in {low}..Infinity", f"u - {low}") if shape == "right" else (f"u in -Infinity..{low}", f"{low} - u")
    spell = spellings([over], [f"({t})^{p}", f"({t} + {width})^{q}"])
    return closed(spell, lambda p, q, w: w ** (p + q + 1) * mp.beta(p + 1, -p - q - 1), [p, q, width], at, order)


def dirichlet(draw):
    names = ["u", "v", "w"][: draw.randint(2, 3)]
    texts, at, order = exponents(draw, len(names) + 1)
    powers = [f"{name}^{p}" for name, p in zip(names, texts)]
    if draw.random() < 0.5:
        def on_simplex(draw):
            nest = shuffled(draw, names)
            ranges = [f"{name} in 0..{' - '.join(['1', *nest[:k]])}" for k, name in enumerate(nest)]
            return spellings(ranges, powers + [f"(1 - {' - '.join(names)})^{texts[-1]}"], True)(draw)
        return closed(on_simplex, lambda *p: mp.gammaprod([x + 1 for x in p], [sum(p) + len(p)]), texts, at, order)
    scales = [draw.randint(1, 5) for _ in names]
    base = " + ".join(f"{scale}*{name}" for scale, name in zip(scales, names))

    def on_orthant(*p):
        shifted = [x + 1 for x in p[:-1]]
        return mp.gammaprod([*shifted, -p[-1] - sum(shifted)], [-p[-1]]) / mp.fprod(map(mp.power, scales, shifted))
    return closed(spellings(names, powers + [f"(1 + {base})^{texts[-1]}"]), on_orthant, texts, at, order)


def gauss(draw):
    (p, q, r), at, order = exponents(draw, 3)
    z, i0 = draw.choice([
        (fraction(draw, -9, 1), ""), (f"{fraction(draw, -3, 5)} + {fraction(draw, -2, 2)}*I", ""),
        (draw.choice(["Sqrt(2) - 1", "-Pi", "Log(2)", "2 + Sqrt(3)*I"]), ""),
        (fraction(draw, 1, 6), "z"), (fraction(draw, 1, 6), "-z"), (draw.choice(["Sqrt(5)", "Pi"]), draw.choice(["z", "-z"]))])
    spell = spellings(["u in 0..1"], [f"u^{p}", f"(1 - u)^{q}", f"(1 - z*u)^{r}"])
    return closed(spell, lambda p, q, r, z: mp.beta(p + 1, q + 1) * mp.hyp2f1(-r, p + 1, p + q + 2, z),
                  [p, q, r, "z"], at | {"z": z}, order, i0)


def appell(draw):
    """F1 as a single and as a double integral, and F2, where their series converge fast."""
    p, q, r, s, t = (fraction(draw, -2, 2, [prime]) for prime in shuffled(draw, [2, 3, 5, 7, 11]))
    at = dict(zip("xy", draw.sample(["1/4", "-1/3", "1/5 + I/6", "-I/4", "Sqrt(2)/5", "-Pi/12"], 2)))
    ranges, factors, form = draw.choice([
        (["u in 0..1"], [f"u^{p}", f"(1 - u)^{q}", f"(1 - x*u)^{r}", f"(1 - y*u)^{s}"],
         lambda p, q, r, s, t, x, y: mp.beta(p + 1, q + 1) * mp.appellf1(p + 1, -r, -s, p + q + 2, x, y)),
        (["u in 0..1", "v in 0..1 - u"], [f"u^{p}", f"v^{q}", f"(1 - u - v)^{r}", f"(1 - x*u - y*v)^{s}"],
         lambda p, q, r, s, t, x, y: mp.gammaprod([p + 1, q + 1, r + 1], [p + q + r + 3])
         * mp.appellf1(-s, p + 1, q + 1, p + q + r + 3, x, y)),
        (["u in 0..1", "v in 0..1"], [f"u^{p}", f"(1 - u)^{q}", f"v^{r}", f"(1 - v)^{s}", f"(1 - x*u - y*v)^{t}"],
         lambda p, q, r, s, t, x, y: mp.beta(p + 1, q + 1) * mp.beta(r + 1, s + 1)
         * mp.appellf2(-t, p + 1, r + 1, p + q + 2, r + s + 2, x, y))])
    known = closed(spellings(ranges, factors, True), mp.workdps(45)(form), [p, q, r, s, t, "x", "y"], at, None)
    return known._replace(most_digits=30)


def exponential(draw):
    """Gamma, the incomplete Gamma, Kummer's M and U, and Bessel's K."""
    (p, q), at, order = exponents(draw, 2)
    z = draw.choice([fraction(draw, 0, 5), "Sqrt(2)", f"{fraction(draw, 0, 3)} + {fraction(draw, -2, 2)}*I"])
    over, factors, form = draw.choice([
        ("u", ["exp(-z*u)"], lambda p, q, z: mp.gamma(p + 1) / z ** (p + 1)),
        ("u", ["exp(-z*u^3)"], lambda p, q, z: mp.gamma((p + 1) / 3) / z ** ((p + 1) / 3) / 3),
        ("u in 2..Infinity", ["exp(-z*u)"], lambda p, q, z: mp.gammainc(p + 1, 2 * z) / z ** (p + 1)),
        ("u in 0..1", [f"(1 - u)^{q}", "exp(z*u)"], lambda p, q, z: mp.beta(p + 1, q + 1) * mp.hyp1f1(p + 1, p + q + 2, z)),
        ("u in 0..1", [f"(1 - u)^{q}", "exp(-I*z*u)"],
         lambda p, q, z: mp.beta(p + 1, q + 1) * mp.hyp1f1(p + 1, p + q + 2, -1j * z)),
        ("u in 0..1", ["exp(-z/u)"], lambda p, q, z: z ** (p + 1) * mp.gammainc(-p - 1, z)),
        ("u", [f"(1 + u)^{q}", "exp(-z*u)"], lambda p, q, z: mp.gamma(p + 1) * mp.hyperu(p + 1, p + q + 2, z)),
        ("u", ["exp(-z*(u + 1/u))"], lambda p, q, z: 2 * mp.besselk(p + 1, 2 * z))])
    return closed(spellings([over], [f"u^{p}", *factors]), form, [p, q, "z"], at | {"z": z}, order)


def line(draw):
    """Student's and Cauchy's integrals, and Gauss's in one and two variables."""
    u, v = "u in -Infinity..Infinity", "v in -Infinity..Infinity"
    p, q = fraction(draw, -3, 1, [3, 5]), fraction(draw, -3, -1, [7])
    b, c = fraction(draw, -1, 1), fraction(draw, 1, 4)
    order = draw.choice([None, 2])
    r = p if order is None else f"({draw.choice(['-1', '-1/2', '-3/2'])} - eps)"
    z = draw.choice([fraction(draw, -3, 3), "Sqrt(3)", "1 + I", "2*I"])
    return draw.choice([
        closed(spellings([u], [f"(u^2 + 2*{b}*u + {c})^{r}"]),
               lambda r, b, c: mp.beta(0.5, -r - 0.5) * (c - b * b) ** (r + 0.5), [r, b, c], {}, order),
        closed(spellings([u], [f"({c} + I*u)^{p}", f"(1 - I*u)^{q}"]),
               lambda p, q, c: 2 * mp.pi * (c + 1) ** (p + q + 1) * mp.gammaprod([-p - q - 1], [-p, -q]), [p, q, c], {}, None),
        closed(spellings([u], [f"exp(z*u - {c}*u^2)"]),
               lambda c, z: mp.sqrt(mp.pi / c) * mp.exp(z * z / (4 * c)), [c, "z"], {"z": z}, None),
        closed(spellings([u, v], [f"exp(-u^2 - 2*{b}*u*v - {c}*v^2)"]),
               lambda b, c: mp.pi / mp.sqrt(c - b * b), [b, c], {}, None)])


def positive_polynomial(draw, monomials):
    terms = [f"{draw.randint(1, 3)}*{monomial}" for monomial in draw.sample(monomials, draw.randint(1, 2))]
    return f"({draw.randint(3, 6)} + {' + '.join(terms)})"


def quadrature(function, points):
    with mp.workdps(40):
        value, error = mp.quad(function, points, error=True)
    assert error < mp.mpf("1e-32") * max(1, abs(value)), error
    return value


def linear(draw):
    """A random integrand in one variable."""
    factors = [f"{positive_polynomial(draw, ['u', 'u^2', 'u^3'])}^{fraction(draw, -2, 1)}" for _ in range(draw.randint(1, 2))]
    factors += draw.choice([[], [f"(u - {fraction(draw, 0, 2)})"], ["(u^2 - u + 1)^(-1/3)"], ["(u + 1 + I)^(-1/2)"]])
    end = draw.choice(["1", fraction(draw, 0, 3)])
    over, points, own = draw.choice([
        (f"u in 0..{end}", ["0", end], [f"u^{fraction(draw, 0, 2)}", f"({end} - u)^{fraction(draw, 0, 2)}"]),
        (f"u in -1/2..{end}", ["-1/2", end], []),
        (f"u in 0..{end}", ["0", end], [f"exp({fraction(draw, -2, 2)}*u^2 + u)"]),
        (f"u in 0..{end}", ["0", end], [f"exp({fraction(draw, -3, 3)}/(1 + u))"]),
        ("u", ["0", "1", "2", "4", "11"], [f"u^{fraction(draw, 0, 2)}", f"exp({fraction(draw, -1, 1)}*u - u^2)"])])
    function = compiled("*".join(factors + own))
    with mp.workdps(40):
        value = quadrature(lambda u: function(u=u), [evaluate(point) for point in points])
    return Known(spellings([over], factors + own), lambda eps: value, most_digits=QUADRATURE_DIGITS)


def planar(draw):
    """A random integrand that is smooth on a square or a triangle. Its zeros are far, so 24 nodes a side will do."""
    factors = [f"{positive_polynomial(draw, ['u', 'v', 'u*v'])}^{fraction(draw, -2, 1)}",
               draw.choice([f"(4 + u + 2*v)^{fraction(draw, -2, 1)}", "1/(3 + u + v)", "(u - 2*v)", "exp(u - v)"])]
    is_triangle = draw.random() < 0.5
    function = compiled("*".join(factors))
    with mp.workdps(40):
        nodes = [((x + 1) / 2, weight / 2) for x, weight in GaussLegendre(mp.mp).calc_nodes(4, mp.mp.prec)]

        def inner(u):
            top = 1 - u if is_triangle else 1
            return top * mp.fsum(weight * function(u=u, v=top * v) for v, weight in nodes)
        value = mp.fsum(weight * inner(u) for u, weight in nodes)

    def spell(draw):
        first, second = shuffled(draw, ["u", "v"])
        return spellings([f"{first} in 0..1", f"{second} in 0..1" + f" - {first}" * is_triangle], factors, True)(draw)
    return Known(spell, lambda eps: value, most_digits=QUADRATURE_DIGITS)


def gauss_system(draw):
    """Each master multiplies the integrand. At this eps, all of them converge."""
    integrand, eps = f"u^eps*(1 - u)^(2*eps)*(1 - z*u)^({draw.choice(['-1', '1', '-3'])}*eps)", fraction(draw, 3, 5, [7])

    def master(text, point, _):
        function = compiled(f"({text})*{integrand}")
        names = {"z": evaluate(point["z"]), "eps": evaluate(eps)}
        return quadrature(lambda u: function(u=u, **names), [0, 0.5, 1])
    return System(f"vars: z\nover: u in 0..1\nintegrand: {integrand}\n", master, {"z": fraction(draw, -3, 0)},
                  {"z": f"{fraction(draw, -1, 2)} + I"}, "z", eps)


KINDS = {kind.__name__: kind for kind in (beta, dirichlet, gauss, appell, exponential, line, linear, planar)}
SYSTEMS = [gauss_system]
