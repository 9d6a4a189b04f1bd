"""Questions on which the two engines differ: high orders, lopsided weights, and each tool that has both."""
from typing import Callable, Iterator

AIRY = "dx^2 - x\n"
GAUSS = "x*(1 - x)*dx^2 + (c - (a + b + 1)*x)*dx - a*b\n"
KUMMER = "x*dx^2 + (c - x)*dx - a\n"
BESSEL = "x^2*dx^2 + x*dx + x^2 - 1/9\n"


def questions(save: Callable[[str, str], str], system: Callable[[str], str]) -> Iterator[tuple[str, str]]:
    """A title and a command, to which --engine is appended."""
    for name, ideal, orders in (("Airy", AIRY, (50, 200, 500, 1000)), ("Bessel", BESSEL, (50, 200, 500)),
                                ("Gauss", GAUSS, (10, 20, 30)), ("Kummer", KUMMER, (20, 50, 70))):
        for order in orders:
            yield f"wc-nf, {name}, dx^{order}", f"wc-nf {save(name, ideal)} -e dx^{order}"
    for name, operator, orders in (("cosmo2", "dx", (4, 8, 16, 24)), ("appell-f1", "dx1", (4, 8, 12)),
                                   ("wishart3", "dy1", (4, 8))):
        for order in orders:
            yield f"wc-nf, {name}, {operator}^{order}", f"wc-nf {system(name)} -e {operator}^{order}"
    for order in (30, 100, 300):
        basis = f"dx^{order},dx^{order + 1}"
        yield f"wc-pfaff, Airy, basis from dx^{order}", f"wc-pfaff {save('Airy', AIRY)} --basis {basis}"
    for order in (10, 40, 160):
        ideal = save("long", f"dx^{order} - (x + 1)^{order}*dx - a\n")
        yield f"wc-pfaff, an ODE of order {order}", f"wc-pfaff {ideal}"
    for name, choices in (("appell-f1", ("1,1", "1,3", "0,1")), ("appell-f4", ("1,1", "1,3", "0,1")),
                          ("cosmo2", ("1,1,1", "1,2,4", "0,0,1")), ("wishart3", ("1,1,1", "1,2,2"))):
        for weights in choices:
            for tool in ("wc-gb", "wc-stdmon", "wc-pfaff"):
                yield f"{tool}, {name}, weights {weights}", f"{tool} {system(name)} --weights {weights}"
    for name in ("lauricella-b4-eps", "lauricella-d8-sym", "gkz-quintic", "wishart4", "wishart5"):
        for tool in ("wc-gb", "wc-stdmon", "wc-pfaff"):
            yield f"{tool}, {name}", f"{tool} {system(name)}"
    for name, variable in (("appell-f4", "x1"), ("cosmo2", "x"), ("lauricella-c3-eps", "x1")):
        yield f"wc-ode, {name}", f"wc-ode {system(name)} --var {variable}"
        yield f"wc-verify, {name}", f"wc-pfaff {system(name)} | wc-verify"
    for degree in (10, 100, 1000):
        gauge = save("gauge", f"{{{{1, (x + 1)^{degree}}}, {{x, 3}}}}\n")
        yield f"wc-gauge, Airy, degree {degree}", f"wc-gauge {save('Airy', AIRY)} --matrix {gauge}"
