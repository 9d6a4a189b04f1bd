"""Usage: compare_at_point.py EXPECTED.json < RESULT.json

Evaluates a result at the stored point modulo 2^61 - 1, with no code from the library.
"""
import json
import re
import sys
from fractions import Fraction

PRIME = 2**61 - 1


class Evaluator:
    def __init__(self, text, point):
        self.tokens = re.findall(r"\w+|\S", text)[::-1]
        self.point = point

    def take(self, *wanted):
        return self.tokens.pop() if self.tokens and self.tokens[-1] in wanted else None

    def sum(self):
        value = -self.product() if self.take("-") else self.product()
        while sign := self.take("+", "-"):
            value += self.product() if sign == "+" else -self.product()
        return value % PRIME

    def product(self):
        value = self.power()
        while sign := self.take("*", "/"):
            value = value * pow(self.power(), 1 if sign == "*" else -1, PRIME) % PRIME
        return value

    def power(self):
        token = self.tokens.pop()
        if token == "(":
            value = self.sum()
            assert self.take(")")
        else:
            value = int(token) if token.isdigit() else self.point[token]
        return pow(value, int(self.tokens.pop()), PRIME) if self.take("^") else value


def evaluate(text, point):
    evaluator = Evaluator(text, point)
    value = evaluator.sum()
    assert not evaluator.tokens, text
    return value


def main():
    with open(sys.argv[1]) as file:
        expected = json.load(file)
    result = json.load(sys.stdin)
    numbers = {name: Fraction(value) for name, value in expected["point"].items()}
    point = {name: q.numerator * pow(q.denominator, -1, PRIME) for name, q in numbers.items()}
    assert result["basis"] == expected["basis"], result["basis"]
    fixed = set(result.get("at", {}))
    free = set(expected["connection"]) - fixed
    assert set(result["connection"]) == (free or set(expected["connection"]))
    for name, rows in result["connection"].items():
        values = [[evaluate(entry, point) for entry in row] for row in rows]
        assert values == expected["connection"][name], f"the matrix for {name} is wrong"


if __name__ == "__main__":
    main()
