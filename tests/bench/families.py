"""Inputs of growing size."""
import random

PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]


def lauricella_d(n: int) -> str:
    """F_D with symbolic parameters, of rank n + 1."""
    indices = range(1, n + 1)
    euler = " + ".join(f"x{i}*dx{i}" for i in indices)
    lines = [f"dx{i}*({euler} + c - 1) - ({euler} + a)*(x{i}*dx{i} + b{i})" for i in indices]
    lines += [f"(x{i} - x{j})*dx{i}*dx{j} - b{j}*dx{i} + b{i}*dx{j}" for i in indices for j in indices if i < j]
    return "\n".join(lines) + "\n"


def lauricella_c(n: int) -> str:
    """F_C with parameters linear in eps, of rank 2^n."""
    euler = " + ".join(f"x{i}*dx{i}" for i in range(1, n + 1))
    return "".join(f"dx{i}*(x{i}*dx{i} + {PRIMES[i]}*eps) - ({euler} + eps)*({euler} + 1 + 2*eps)\n"
                   for i in range(1, n + 1))


def wishart(n: int) -> str:
    """Muirhead's system for 1F1 of an n x n matrix argument, of rank 2^n."""
    def equation(i: int) -> str:
        others = " + ".join(f"y{j}/(2*(y{i} - y{j}))*(dy{i} - dy{j})" for j in range(1, n + 1) if j != i)
        return f"y{i}*dy{i}^2 + (c - y{i})*dy{i} + {others} - a\n"
    return "".join(equation(i) for i in range(1, n + 1))


def long_entry(size: int, term: str) -> str:
    """A 1 x 1 matrix of about that many bytes, in Mathematica's syntax."""
    source = random.Random(0)
    terms = []
    while size > 0:
        terms.append(term.format(source.randrange(1, 10**9), *(source.randrange(2, 99) for _ in range(5))))
        size -= len(terms[-1]) + 3
    return "{{" + " + ".join(terms) + "}}\n"


def sparse_dlog(size: int, per_row: int) -> tuple[str, str, int]:
    """A matrix of logarithms, its alphabet of 200 letters with 5 roots, and the number of residues.

    Row i has the logarithm of a letter L_i on the diagonal. Rows of the second half also have
    multiples of log(L_i/L_j) in columns j of the first, which keeps the system integrable.
    """
    draw = random.Random(size)

    def form() -> str:
        return " + ".join(f"{draw.randint(1, 99)} x{k}" for k in range(1, 6))

    roots = [f"Sqrt[({form()})^2 - x{k} x5]" for k in range(1, 6)]
    letters = [f"({p} + {roots[k % 5]})/({p} - {roots[k % 5]})" if k % 2 else p
               for k in range(200) for p in [form()]]
    own = [1 + 2 * draw.randrange(100) + (2 * i >= size) for i in range(size)]
    rules = [f"{{{i + 1}, {i + 1}}} -> Log[W[{own[i]}]]" for i in range(size)]
    rules += [f"{{{i + 1}, {j + 1}}} -> {draw.randint(1, 99)}/7 (Log[W[{own[i]}]] - Log[W[{own[j]}]])"
              for i in range(size // 2, size) for j in draw.sample(range(size // 2), per_row)]
    return "SparseArray[{" + ",\n".join(rules) + "}]\n", "{" + ",\n".join(letters) + "}\n", 2 * len(rules) - size
