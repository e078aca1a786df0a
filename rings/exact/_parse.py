"""Reading numbers from text, exactly and without evaluating code."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Generic, NamedTuple, Protocol, Self, TypeVar

from ._errors import LimitError
from ._formatting import shown

MAX_LENGTH = 20_000
MAX_EXPONENT = 10_000
MAX_DEPTH = 30

_SPELLINGS = str.maketrans({"−": "-", "–": "-", "·": "*", "×": "*", "√": " sqrt "})
_TOKEN = re.compile(r"\s*(?:((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?)|([^\W\d]+|\S))")


class _Number(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...


_Value = TypeVar("_Value", bound=_Number)


class Grammar(NamedTuple, Generic[_Value]):
    """How one kind of number is made from a decimal, from ``sqrt`` and from a name, and an example of it."""

    decimal: Callable[[Fraction], _Value]
    root: Callable[[_Value], _Value]
    symbols: Mapping[str, _Value]
    example: str

    def read(self, text: str) -> _Value:
        """Read sums, products and quotients of decimals, roots and symbols."""
        if len(text) > MAX_LENGTH:
            raise LimitError(f"A typed number has at most {MAX_LENGTH:,} characters, and this has {len(text):,}.")
        try:
            return _Parser(text, self).whole()
        except (ValueError, ZeroDivisionError) as error:
            reason = str(error).rstrip(".")
            raise ValueError(f"Cannot read {shown(text)} as a number such as {self.example}: {reason}.") from None


class _Parser(Generic[_Value]):
    """Recursive descent over the tokens of one number."""

    def __init__(self, text: str, grammar: Grammar[_Value]) -> None:
        self.tokens = [number or word for number, word in _TOKEN.findall(text.translate(_SPELLINGS).strip())]
        self.tokens.reverse()
        self.grammar = grammar
        self.exponents = 0

    def peek(self) -> str:
        return self.tokens[-1] if self.tokens else ""

    def take(self, *choices: str) -> str:
        return self.tokens.pop() if self.peek() in choices else ""

    def whole(self) -> _Value:
        value = self.sum(0)
        if self.tokens:
            raise ValueError(f"{shown(self.peek())} is out of place")
        return value

    def sum(self, depth: int) -> _Value:
        total = self.product(depth)
        while sign := self.take("+", "-"):
            term = self.product(depth)
            total = total + (term if sign == "+" else -term)
        return total

    def product(self, depth: int) -> _Value:
        value = self.factor(depth)
        while True:
            if self.take("/"):
                value = value / self.factor(depth)
            elif self.take("*") or self.peek().isalpha():
                value = value * self.factor(depth)
            else:
                return value

    def factor(self, depth: int) -> _Value:
        if depth > MAX_DEPTH:
            raise ValueError(f"it nests more than {MAX_DEPTH} deep")
        if not self.tokens:
            raise ValueError("it ends where a number should come")
        token = self.tokens.pop()
        if token in ("+", "-"):
            value = self.factor(depth + 1)
            return value if token == "+" else -value
        if token == "(":
            value = self.sum(depth + 1)
            if not self.take(")"):
                raise ValueError("a bracket is not closed")
            return value
        if token == "sqrt":
            return self.grammar.root(self.factor(depth + 1))
        if token in self.grammar.symbols:
            return self.grammar.symbols[token]
        if token[0] in "0123456789." and token != ".":
            return self.decimal(token)
        if token.lower().rstrip("ij") in ("nan", "inf", "infinity"):
            raise ValueError("it is not finite")
        raise ValueError(f"{shown(token)} is out of place")

    def decimal(self, token: str) -> _Value:
        token = token.lower().replace("d", "e")
        self.exponents += abs(int(Decimal(token.partition("e")[2] or 0)))
        if self.exponents > MAX_EXPONENT:
            raise LimitError(f"The exponent of {shown(token)} is past the limit of {MAX_EXPONENT:,}.")
        return self.grammar.decimal(Fraction(Decimal(token)))
