"""Write a statement as text and as LaTeX. Both come from the term that was proved, and break at the same places."""

from __future__ import annotations

from typing import NamedTuple

from ._terms import RELATIONS, Literal, Sort, Symbol, Term, Variable

WIDTH = 76
SUM, PRODUCT, ATOM = range(3)


class Text(NamedTuple):
    plain: str
    latex: str

    def fill(self, *parts: Text) -> Text:
        """Put the parts in the places marked with @."""
        plain = self.plain.replace("@", "%s") % tuple(part.plain for part in parts)
        return Text(plain, self.latex.replace("@", "%s") % tuple(part.latex for part in parts))

    def between(self, parts: list[Text]) -> Text:
        return Text(self.plain.join(part.plain for part in parts), self.latex.join(part.latex for part in parts))


#: How names are written. Any other name is written as it is.
NAMES = {
    "ν": Text("ν", r"\nu"),
    "λ": Text("λ", r"\lambda"),
    "τ": Text("τ", r"\tau"),
    "Σ": Text("Σ", r"\Sigma"),
    "P⁻¹": Text("P⁻¹", "P^{-1}"),
    "W⁻¹": Text("W⁻¹", "W^{-1}"),
    "ceiling": Text("⌈@⌉", r"\lceil @ \rceil"),
    "e": Text("e(@)", "e(@)"),
    "J": Text("J(@)", "J(@)"),
    "nearest": Text("[@]", "[@]"),
    "rounded": Text("[@]", "[@]"),
    "f": Text("f(@, @)", "f(@, @)"),
    "b": Text("b(@)", "b(@)"),
    "cost": Text("cost(@)", r"\mathrm{cost}(@)"),
    "in ring": Text("@ ∈ R", r"@ \in R"),
    "candidate": Text("@ is a candidate", r"@ \text{ is a candidate}"),
    "optimal": Text("@ is optimal", r"@ \text{ is optimal}"),
    "unit vector": Text("@ is a unit vector", r"@ \text{ is a unit vector}"),
}
SIGNS = {
    "+": Text(" + ", " + "),
    "-": Text(" − ", " - "),
    "=": Text(" = ", " = "),
    "≤": Text(" ≤ ", r" \le "),
    "<": Text(" < ", " < "),
    "and": Text(" and ", r" \text{ and } "),
    "or": Text(" or ", r" \text{ or } "),
    "iff": Text(" exactly when ", r" \text{ exactly when } "),
}
SETS = {"integer": Text("ℤ", r"\mathbb{Z}"), "real": Text("ℝ", r"\mathbb{R}"), "complex": Text("ℂ", r"\mathbb{C}")}
BRACKETS, COMMA = Text("(@)", "(@)"), Text(", ", r",\ ")
IF = Text("if @, then", r"\text{if } @ \text{, then}")
FOLLOWED = Text("@ @", r"@\ @")
INDENTED = Text("  @", r"\quad @")
BULLET = Text("• @", r"\makebox[1em][l]{$\bullet$} @")


def _same(text: str) -> Text:
    return Text(text, text)


def _is(term: Term, name: str) -> bool:
    return isinstance(term.head, Symbol) and term.head.name == name


def _product(left: Term, right: Term) -> tuple[Text, int]:
    if left.sort.rows == "1" and right == left.H:
        return (Text("|@|²", "|@|^2") if left.sort.is_scalar else Text("‖@‖²", r"\|@\|^2")).fill(_value(left)), ATOM
    if left.sort.rows == "1" and not left.sort.is_scalar and right.head == "adjoint" and _is(right.args[0], "e"):
        return Text("@_@", "@_{@}").fill(_value(left, ATOM), _value(right.args[0].args[0], ATOM)), ATOM
    if left == right:
        return Text("@²", "{@}^2").fill(_value(left, ATOM)), PRODUCT
    if isinstance(left.head, Literal) and left.head.value == -1 and left.sort.is_scalar:
        return Text("−@", "-@").fill(_value(right, PRODUCT)), SUM
    dotted = left.sort.is_scalar or right.sort.is_scalar
    latex = r"@ \cdot @" if isinstance(right.head, Literal) and right.sort.is_scalar else r"@\, @"
    return Text("@·@" if dotted else "@@", latex).fill(_value(left, PRODUCT), _value(right, PRODUCT)), PRODUCT


def _written(term: Term) -> tuple[Text, int]:
    """Write a term that has no connective or relation, and tell how tightly it binds."""
    head = term.head
    if isinstance(head, Literal):
        if head.value and not term.sort.is_scalar:
            return (_same("I"), ATOM) if head.value == 1 else (_same(f"({head.value})I"), PRODUCT)
        return _same(str(head.value)), ATOM if head.value >= 0 and head.value.denominator == 1 else SUM
    if _is(term, "reciprocal"):
        return Text("@⁻¹", "{@}^{-1}").fill(_value(term.args[0], ATOM)), PRODUCT
    if isinstance(head, Symbol | Variable):
        return NAMES.get(head.name, _same(head.name)).fill(*map(_value, term.args)), ATOM
    if head == "adjoint":
        return Text("@ᴴ", "{@}^H").fill(_value(term.args[0], ATOM)), ATOM
    left, right = term.args
    if head == "*":
        return _product(left, right)
    return SIGNS[head].between([_value(left), _value(right, PRODUCT)]), SUM


def _value(term: Term, needed: int = SUM) -> Text:
    text, binding = _written(term)
    return text if binding >= needed else BRACKETS.fill(text)


def _set(sort: Sort) -> Text:
    if sort.is_scalar:
        return SETS[sort.kind]
    if sort.rows == "1":
        return Text("ℂ^@", r"\mathbb{C}^{@}").fill(_same(sort.columns))
    return Text("ℂ^(@×@)", r"\mathbb{C}^{@ \times @}").fill(*map(_same, sort.shape))


def _quantifier(statement: Term) -> tuple[Text, Term] | None:
    """Return the words of a leading quantifier and what follows them, if there is one."""
    bound = []
    if statement.head == "not" and statement.args[0].head == "all" and statement.args[0].args[1].head == "not":
        name, denial = statement.args[0].args
        words, bound, statement = Text("for some @:", r"\text{for some } @{:}"), [name], denial.args[0]
    else:
        words = Text("for all @:", r"\text{for all } @{:}")
        while statement.head == "all":
            bound.append(statement.args[0])
            statement = statement.args[1]
    names = [Text("@ ∈ @", r"@ \in @").fill(_value(name), _set(name.sort)) for name in bound]
    return (words.fill(COMMA.between(names)), statement) if bound else None


def _simple(statement: Term) -> Text | None:
    """Write a statement that needs no brackets, if it is one."""
    head, args = statement.head, statement.args
    if isinstance(head, Symbol | Variable):
        return _value(statement)
    if head in RELATIONS:
        return SIGNS[str(head)].between([*map(_value, args)])
    if head == "not" and args[0].head == "=":
        return Text(" ≠ ", r" \ne ").between([*map(_value, args[0].args)])
    if head == "not" and _is(args[0], "in ring"):
        return Text("@ ∉ R", r"@ \notin R").fill(_value(args[0].args[0]))
    if head == "and" and args[0].head == args[1].head == "≤" and args[0].args[1] == args[1].args[0]:
        return SIGNS["≤"].between([*map(_value, (*args[0].args, args[1].args[1]))])
    return None


def _members(statement: Term, connective: str) -> list[Term]:
    if statement.head != connective or _simple(statement):
        return [statement]
    return [member for arg in statement.args for member in _members(arg, connective)]


def _enclosed(statement: Term) -> Text:
    return _simple(statement) or BRACKETS.fill(_inline(statement))


def _premise(statement: Term) -> Text:
    return IF.fill(_inline(statement) if statement.head == "and" else _enclosed(statement))


def _inline(statement: Term) -> Text:
    head, args = str(statement.head), statement.args
    if simple := _simple(statement):
        return simple
    if quantified := _quantifier(statement):
        return FOLLOWED.fill(quantified[0], _inline(quantified[1]))
    if head == "not":
        return Text("not @", r"\text{not } @").fill(_enclosed(args[0]))
    if head == "implies":
        return FOLLOWED.fill(_premise(args[0]), _inline(args[1]))
    members = args if head == "iff" else _members(statement, head)
    return SIGNS[head].between([*map(_enclosed, members)])


def _lines(statement: Term, width: int) -> list[Text]:
    """Break a long statement. Indentation shows how far a quantifier or a condition reaches, and • joins by "and"."""
    whole, args = _inline(statement), statement.args
    if len(whole.plain) <= width or _simple(statement):
        return [whole]
    if quantified := _quantifier(statement):
        opening, rest = quantified
    elif statement.head == "implies":
        opening, rest = _premise(args[0]), args[1]
    elif statement.head == "iff":
        opening, rest = Text("@ exactly when", r"@ \text{ exactly when}").fill(_enclosed(args[0])), args[1]
    elif statement.head == "and":
        blocks = [_lines(member, width - 2) for member in _members(statement, "and")]
        return [(INDENTED if row else BULLET).fill(line) for block in blocks for row, line in enumerate(block)]
    else:
        return [whole]
    return [opening, *(INDENTED.fill(line) for line in _lines(rest, width - 2))]


def written(statement: Term) -> Text:
    """Write a statement in lines. The LaTeX is for math mode, and needs amsmath and amssymb."""
    lines = _lines(statement, WIDTH)
    rows = " \\\\\n".join(f"& {line.latex}" for line in lines)
    return Text("\n".join(line.plain for line in lines), f"\\begin{{aligned}}\n{rows}\n\\end{{aligned}}")
