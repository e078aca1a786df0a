"""The language of the kernel: sorted terms and statements, and substitution in them.

A value is a complex matrix whose sizes are 1 or a name such as "k". A number is a 1 × 1 matrix, and may be known to be
real or an integer. A statement is a term of the sort ``TRUTH``. ``x ≤ y`` says that y − x is real and not negative.
There is no division, so every term has a value. A term is checked when it is built, and cannot change afterwards.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeAlias

from ._proof import ProofError

KINDS = ("integer", "real", "complex")  # Each lies inside the next.
RELATIONS = ("=", "≤", "<")
ARITY = {"adjoint": 1, "not": 1} | dict.fromkeys(("+", "-", "*", *RELATIONS, "and", "or", "implies", "iff", "all"), 2)
CONNECTIVES = ("not", "and", "or", "implies", "iff")


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise ProofError(complaint)


class Sealed:
    """A base for classes that must have no subclass, because a subclass could lie about equality."""

    __slots__ = ()

    def __init_subclass__(cls) -> None:
        require(cls.__bases__ == (Sealed,), "The classes of the kernel have no subclasses.")


@dataclass(frozen=True, slots=True)
class Sort(Sealed):
    kind: str
    rows: str = "1"
    columns: str = "1"

    def __post_init__(self) -> None:
        require(all(type(part) is str for part in (self.kind, *self.shape)), "A sort is made of names.")
        require(self.kind in (*KINDS, "truth"), "There is no such kind.")
        require(self.kind == "complex" or self.is_scalar, "A matrix is complex.")

    @property
    def shape(self) -> tuple[str, str]:
        return self.rows, self.columns

    @property
    def is_scalar(self) -> bool:
        return self.shape == ("1", "1")

    def within(self, other: Sort) -> bool:
        """Tell whether every value of this sort is a value of the other."""
        if TRUTH in (self, other):
            return self == other
        return self.shape == other.shape and KINDS.index(self.kind) <= KINDS.index(other.kind)


INTEGER, REAL, COMPLEX, TRUTH = Sort("integer"), Sort("real"), Sort("complex"), Sort("truth")


@dataclass(frozen=True, slots=True)
class Symbol(Sealed):
    """A constant, function or predicate. It means nothing until a hypothesis speaks of it."""

    name: str
    sort: Sort
    takes: tuple[Sort, ...] = ()

    def __call__(self, *args: Operand) -> Term:
        require(len(args) == len(self.takes), f"{self.name} has the wrong number of arguments.")
        return Term(self, tuple(map(as_term, args, self.takes)))


@dataclass(frozen=True, slots=True)
class Variable(Sealed):
    name: str
    sort: Sort


@dataclass(frozen=True, slots=True)
class Literal(Sealed):
    """A rational number, that number times an identity matrix, or a zero matrix."""

    value: Fraction
    sort: Sort

    def __post_init__(self) -> None:
        require(type(self.value) is Fraction and self.sort != TRUTH, "A literal is a fraction.")
        require(self.value == 0 or self.sort.rows == self.sort.columns, "An identity matrix is square.")
        require(self.value.denominator == 1 or self.sort != INTEGER, "That fraction is not an integer.")


@dataclass(frozen=True, slots=True)
class Term(Sealed):
    """A head applied to arguments. ``==`` compares how two terms are written; ``equal`` makes an equation."""

    head: Symbol | Variable | Literal | str
    args: tuple[Term, ...] = ()
    sort: Sort = field(init=False, compare=False)
    free: frozenset[Variable] = field(init=False, compare=False, repr=False)
    _hash: int = field(init=False, compare=False, repr=False)

    def __post_init__(self) -> None:
        require(type(self.args) is tuple and all(type(arg) is Term for arg in self.args), "An argument is a term.")
        sort = _sort_of(self.head, self.args)
        require(type(sort) is Sort, "A term needs a sort.")
        free = frozenset[Variable]().union(*(arg.free for arg in self.args))
        if isinstance(self.head, Variable):
            free = frozenset([self.head])
        elif self.head == "all":
            free -= self.args[0].free
        object.__setattr__(self, "sort", sort)
        object.__setattr__(self, "free", free)
        object.__setattr__(self, "_hash", hash((self.head, self.args)))

    def __hash__(self) -> int:
        return self._hash

    def __bool__(self) -> bool:
        raise ProofError("Python cannot decide a statement. Join statements with &, | and ~.")

    @property
    def H(self) -> Term:
        """The conjugate transpose."""
        return Term("adjoint", (self,))

    def __add__(self, other: Operand) -> Term:
        return Term("+", (self, as_term(other)))

    def __radd__(self, other: Operand) -> Term:
        return as_term(other) + self

    def __sub__(self, other: Operand) -> Term:
        return Term("-", (self, as_term(other)))

    def __mul__(self, other: Operand) -> Term:
        return Term("*", (self, as_term(other)))

    def __rmul__(self, other: Operand) -> Term:
        return as_term(other) * self

    def __neg__(self) -> Term:
        return -1 * self

    def __and__(self, other: Term) -> Term:
        return Term("and", (self, other))

    def __or__(self, other: Term) -> Term:
        return Term("or", (self, other))

    def __invert__(self) -> Term:
        return Term("not", (self,))


Operand: TypeAlias = Term | Fraction | int


def _sort_of(head: object, args: tuple[Term, ...]) -> Sort:
    """Return the sort of a term, or refuse a term that has no meaning."""
    sorts = [arg.sort for arg in args]
    if type(head) is Variable or type(head) is Literal:
        require(not args, "Only a symbol or an operation takes arguments.")
        return head.sort
    if type(head) is Symbol:
        fits = len(args) == len(head.takes) and all(map(Sort.within, sorts, head.takes))
        require(fits, f"An argument of {head.name} has the wrong sort.")
        return head.sort
    require(type(head) is str and ARITY.get(head) == len(args), "There is no such operation.")
    if head == "all":
        require(isinstance(args[0].head, Variable) and sorts[1] == TRUTH, "A quantifier binds a variable.")
        return TRUTH
    if head in CONNECTIVES:
        require(set(sorts) == {TRUTH}, "A connective joins statements.")
        return TRUTH
    require(TRUTH not in sorts, "A statement is not a value.")
    left, right = sorts[0], sorts[-1]
    kind = max(left.kind, right.kind, key=KINDS.index)
    if head == "adjoint":
        return Sort(kind, left.columns, left.rows)
    if head != "*":
        require(left.shape == right.shape, "The two sides have different shapes.")
        require(head not in ("≤", "<") or left.is_scalar, "Only numbers are ordered.")
        return TRUTH if head in RELATIONS else Sort(kind, *left.shape)
    if kind == "complex" and left.rows == "1" and args[1] == args[0].H:
        return REAL  # A squared norm.
    if left.is_scalar or right.is_scalar:
        return Sort(kind, *(right if left.is_scalar else left).shape)
    require(left.columns == right.rows, "The inner sizes of a product differ.")
    return Sort(kind, left.rows, right.columns)


def as_term(value: Operand, like: Sort = COMPLEX) -> Term:
    """Return a term as it is, and a rational number as a literal in the shape of ``like``."""
    if isinstance(value, Term):
        return value
    require(type(value) in (int, Fraction), "A number in a term is an int or a Fraction.")
    scalar = INTEGER if value.denominator == 1 else REAL
    return Term(Literal(Fraction(value), scalar if like.is_scalar else like))


def variable(name: str, sort: Sort) -> Term:
    return Term(Variable(name, sort))


def equal(left: Term, right: Operand) -> Term:
    return Term("=", (left, as_term(right, left.sort)))


def at_most(left: Operand, right: Operand) -> Term:
    return Term("≤", (as_term(left), as_term(right)))


def below(left: Operand, right: Operand) -> Term:
    return Term("<", (as_term(left), as_term(right)))


def implies(premise: Term, conclusion: Term) -> Term:
    return Term("implies", (premise, conclusion))


def iff(left: Term, right: Term) -> Term:
    return Term("iff", (left, right))


def for_all(*parts: Term) -> Term:
    """Bind some variables in a statement, which comes last."""
    return parts[0] if len(parts) == 1 else Term("all", (parts[0], for_all(*parts[1:])))


def exists(bound: Term, body: Term) -> Term:
    return ~for_all(bound, ~body)


def norm2(row: Term) -> Term:
    """The squared norm of a row, or the squared modulus of a number."""
    return row * row.H


FALSE = below(0, 0)


def put(term: Term, name: Term, value: Term) -> Term:
    """Write ``value`` for each free occurrence of the variable ``name``. Refuse to let a quantifier capture it."""
    require(isinstance(name.head, Variable), "Only a variable can be replaced.")
    require(value.sort.within(name.sort), "A variable cannot take a term of a wider sort or another shape.")
    if name.head not in term.free:
        return term
    if term == name:
        return value
    if term.head == "all":
        require(term.args[0].head not in value.free, "A quantifier would capture a variable of the new term.")
    return Term(term.head, tuple(put(arg, name, value) for arg in term.args))
