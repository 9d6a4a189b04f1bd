"""The cases of LINE (line-git/line) that wc-solve is timed on, and LINE's files."""
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Case:
    title: str
    folder: str
    cards: str  # what the names of its input cards start with
    variables: str
    path: str
    most_digits: int = 100


CASES = [
    Case("box", "1L-box", "1L-4pt", "s,t", "--start s=1,t=-3 --end s=-11,t=5 --i0 s,t"),
    Case("triangle", "1L-triangle-full", "1L-3pt-full", "s,m12,m22,m32,p12,p22",
         "--start s=50,m12=5,m22=7,m32=10,p12=2,p22=-1/3 --end s=1,m12=10,m22=10 --i0 s"),
    Case("sunrise", "2L-sun-full", "2L-2pt-full", "s,m12,m22,m32", "--start s=-1,m12=2,m22=3,m32=5 --end s=60 --i0 s", 32),
]


def with_digits(card: str, digits: int) -> str:
    return re.sub(r"precision: \d+", f"precision: {digits}", card)


def as_values(result: str) -> tuple[str, int]:
    """LINE's Laurent coefficients as a file for --values-file, and their highest order."""
    unknowns = [re.findall(r"eps\^(-?\d+): *\((\S+) (\S+)\)", part) for part in result.split("MI[")[1:]]
    lines = (" + ".join(f"({real} + ({imaginary})*I)*eps^({order})" for order, real, imaginary in terms)
             for terms in unknowns)
    return "\n".join(lines) + "\n", int(unknowns[0][-1][0])
