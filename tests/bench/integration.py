"""Scripts with which Singular and Macaulay2 integrate one of the example integrands.

A factor f^s is the integral of y^(-s - 1) exp(y f) over a new variable y. The integrand is then a
monomial times an exponential, so its holonomic ideal can be written down, and the peers need not
compute an annihilator first. They take no parameters, so those get numbers.
"""
import re
from dataclasses import dataclass
from pathlib import Path

VALUES = ("1/7", "1/3", "2/5", "3/11", "5/13", "7/17")


@dataclass(frozen=True)
class Integral:
    kept: list[str]
    powers: dict[str, str]  # by variable of integration
    exponent: str           # a Laurent polynomial

    @property
    def names(self) -> list[str]:
        return [*self.powers, *self.kept]


def read(path: Path) -> Integral:
    """The file must have its factors on its last line, with spaces around the signs between them."""
    text = path.read_text()
    kept, parameters, over = (re.findall(rf"^{key}: (.*)", text, re.M)[0].split(", ") for key in ("vars", "params", "over"))
    integrand = text.splitlines()[-1].strip()
    for name, value in zip(parameters, VALUES):
        integrand = re.sub(rf"\b{name}\b", f"({value})", integrand)
    powers, terms = dict.fromkeys(over, "0"), []
    for factor in integrand.split(" * "):
        base, _, power = factor.rpartition("^")
        if factor.startswith("exp("):
            terms.append(factor.removeprefix("exp"))
        elif base in over:
            powers[base] = power
        else:
            powers[f"w{len(terms)}"] = f"(-{power} - 1)"
            terms.append(f"w{len(terms)}*{base}")
    return Integral(kept, powers, " + ".join(terms))


def generators(integral: Integral, derivative: str) -> str:
    """`derivative` is the peer's way to write that of F by {x}."""
    return ", ".join([*(f"{x}*d{x} - {power} - {x}*{derivative.format(x=x)}" for x, power in integral.powers.items()),
                      *(f"d{x} - {derivative.format(x=x)}" for x in integral.kept)])


def weights(integral: Integral) -> str:
    return ",".join("1" if x in integral.powers else "0" for x in integral.names)


def singular(integral: Integral) -> str:
    names = integral.names
    return (f'LIB "dmodapp.lib";\nring r = 0, ({",".join(names + ["d" + x for x in names])}), dp;\n'
            f"def W = Weyl(); setring W;\npoly F = {integral.exponent};\nideal I = {generators(integral, 'diff(F, {x})')};\n"
            f"def R = integralIdeal(I, intvec({weights(integral)})); setring R; intIdeal;")


def macaulay2(integral: Integral) -> str:
    return (f'needsPackage "Dmodules";\nW = makeWA(QQ[{",".join(integral.names)}]);\nF = {integral.exponent};\n'
            f"print DintegrationIdeal(ideal({generators(integral, 'diff({x}, F)')}), {{{weights(integral)}}});\n")
