#!/usr/bin/env python3
"""Usage: precedence.py singular|m2 SEED COUNT

Gives random expressions with few parentheses to the program and to wc-convert. Where both take one,
they must agree. The program prints its value expanded, which no rule of precedence can misread."""
import random
import subprocess
import sys
from pathlib import Path

RINGS = {
    "singular": 'LIB "nctools.lib"; ring r = (0,a),(x,dx),dp; def W = Weyl(); setring W; short = 0;\n'
    "int n = 3; number c = 2;\n",
    "m2": "W = frac(QQ[a])[x, dx, WeylAlgebra => {x => dx}]; n = 3; c = 2;\n",
}
ATOMS = ["x", "x", "dx", "a", "a", "n", "c", "1", "2", "2", "3", "3", "4", "6", "50000"]


def expression(dice: random.Random, depth: int) -> str:
    text = ""
    for place in range(dice.randint(1, 4)):
        if place:
            sign = dice.choice("+-**///")
            text += f" {sign} " if sign in "+-" or dice.random() < 0.15 else sign
        text += "-" if dice.random() < 0.15 else ""
        nested = depth and dice.random() < 0.2
        text += f"({expression(dice, depth - 1)})" if nested else dice.choice(ATOMS)
        for _ in range(dice.choice([0, 0, 0, 0, 1, 1] if nested else [0, 0, 0, 0, 1, 1, 2])):
            text += "^" + dice.choice(["2", "2", "3", "1", "-1", "-2"])
    return text


def run_peer(peer: str, expressions: list[str]) -> str:
    if peer == "singular":
        command = ["sh", "-c", "Singular -q <script"]
        lines = [f'"item"; poly p = 0; p = {text}; "value " + string(p); kill p;' for text in expressions]
    else:
        command = ["M2", "--script", "script"]
        lines = [f'<< "item\\n" << flush; try print("value " | toString promote({text}, W));' for text in expressions]
    Path("script").write_text(RINGS[peer] + "\n".join(lines) + "\n")
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True).stdout


def peer_values(peer: str, expressions: list[str]) -> list[str | None]:
    """A program that stops, as Macaulay2 does on some divisions by zero, starts again after that one."""
    items: list[str] = []
    while len(items) < len(expressions):
        printed = run_peer(peer, expressions[len(items) :])
        assert "item\n" in printed, printed
        items += printed.split("item\n")[1:]
    return [None if "?" in item or "value " not in item else item.split("value ")[-1].split("\n")[0] for item in items]


def ours(form: str, text: str) -> str | None:
    result = subprocess.run(["wc-convert", "-q", "--bare", "--from", form], input=text, capture_output=True, text=True)
    assert result.returncode in (0, 2, 3), text
    return None if result.returncode else result.stdout


def main() -> None:
    peer, seed, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
    dice = random.Random(seed)
    expressions = [expression(dice, 2) for _ in range(count)]
    valid = compared = 0
    for text, value in zip(expressions, peer_values(peer, expressions)):
        statement = f"ideal I = {text};" if peer == "singular" else f"I = ideal({text});"
        read = ours(peer, RINGS[peer] + statement)
        valid += value is not None
        if read is None or value is None:
            continue
        compared += 1
        expected = ours("text", f"vars: x\nparams: a\nideal: {value}\n")
        assert read == expected, f"{text} is {value} for {peer}, but was read as {read}"
    print(f"{peer} took {valid} of {count}, and {compared} were compared")
    assert 2 * compared > valid > count // 4


main()
