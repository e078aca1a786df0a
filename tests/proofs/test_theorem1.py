"""``prove_theorem1`` as a user sees it, its cross-checks, and ``theorem1_case``."""

import pickle
import re

import pytest
import sympy

import algcf
from proofs.theorem import _kernel
from proofs.theorem._definitions import H, W, a, g, l, r, x, y, z
from proofs.theorem._entrywise import check_entries
from proofs.theorem._notation import written
from proofs.theorem._ring_checks import PSI_19, PSI_25, Grid, check_generator, check_midpoints, check_units
from proofs.theorem._terms import at_most, below, equal, exists, for_all, implies, norm2
from tests.support import RINGS, ZI, ZW, ZZ, Shifted, brute_force, python, small_channels

RELEASED_NAMES = [
    *("one antenna", "Gram matrix", "many antennas", "singular values", "splitting", "least norm"),
    *("case 1", "case 2", "bound (9)", "bound (14)", "units", "midpoints"),
]
#: What each step proves. A change to the derivation that weakens a step shows here.
FORMULAS = {
    "positive definite": "Wᴴ = W and (for all g ∈ ℂ^k: if g ≠ 0, then 0 < gWgᴴ)",
    "inverse": "W⁻¹W = I and WW⁻¹ = I",
    "many antennas": "for all a ∈ ℂ^L, g ∈ ℂ^k: • f(g, a) = cost(a) + (g − b(a))W(g − b(a))ᴴ • cost(a) ≤ f(g, a) "
    "• if f(g, a) ≤ cost(a), then g = b(a)",
    "cost matrix": "M(I + P·HᴴH) = I and (I + P·HᴴH)M = I and (for all a ∈ ℂ^L: cost(a) = aMaᴴ)",
    "one antenna": "if k = 1, then for all a ∈ ℂ^L: • (1 + P·‖h‖²)·b(a)uᴴ = P·ahᴴ "
    "• (1 + P·‖h‖²)·cost(a) = (1 + P·‖h‖²)·‖a‖² − P·|ahᴴ|²",
    "Gram matrix": "if k = 1, then (1 + P·‖h‖²)·I − P·hᴴh = (1 + P·‖h‖²)·M",
    "singular values": "for all U ∈ ℂ^(k×k), Σ ∈ ℂ^(k×L), V ∈ ℂ^(L×L), D ∈ ℂ^(L×L): "
    "if UᴴU = I and VᴴV = I and VVᴴ = I and H = UΣVᴴ and (I + P·ΣᴴΣ)D = I, then M = VDVᴴ",
    "bound (14)": "for all a ∈ ℂ^L: ‖a‖² ≤ (1 + P·λ²)·cost(a) and (if cost(a) < 1, then ‖a‖² < 1 + P·λ²)",
    "bound (9)": "if k = 1, then for all a ∈ ℂ^L: "
    "‖a‖² ≤ (1 + P·‖h‖²)·cost(a) and (if cost(a) < 1, then ‖a‖² < 1 + P·‖h‖²)",
    "least norm": "for all z ∈ ℂ: if z ∈ R and z ≠ 0, then 1 ≤ |z|²",
    "minimum": "for some a ∈ ℂ^L: a is optimal",
    "case 1": "for all a ∈ ℂ^L: if a is optimal and [b(a)H] = 0, then a is a unit vector",
    "case 2": "for all a ∈ ℂ^L: if a is optimal and [b(a)H] ≠ 0, then a = [b(a)H]",
    "units": "for all w ∈ ℂ, a ∈ ℂ^L: if w ∈ R and |w|² = 1 and a is a candidate, then "
    "w·a is a candidate and cost(w·a) = cost(a)",
    "midpoints": "for all z ∈ ℂ: if 2·z ∈ R and z ∉ R, then "
    "2·z − [z] ∈ R and 2·z − [z] ≠ [z] and |z − (2·z − [z])|² = |z − [z]|²",
    "Theorem 1": "• for all a ∈ ℂ^L, g ∈ ℂ^k: cost(a) ≤ f(g, a) • for some a ∈ ℂ^L: a is optimal "
    "• for all a ∈ ℂ^L: if a is optimal, then ([b(a)H] = 0 and a is a unit vector) or a = [b(a)H] "
    "• for all a ∈ ℂ^L: if a is optimal, then ‖a‖² ≤ 1 + P·λ² and (if k = 1, then ‖a‖² ≤ 1 + P·‖h‖²)",
}


def one_line(text):
    return " ".join(text.split())


@pytest.fixture(scope="module")
def proof():
    return algcf.prove_theorem1(ZW)


def test_the_steps_prove_what_they_should(proof):
    assert {name: one_line(proof[name].formula) for name in FORMULAS} == FORMULAS
    assert proof[-1].name == "Theorem 1"
    assert {step.scope for step in proof} == {"all k and L, and every order"}


def test_the_released_names_are_still_keys(proof):
    assert [proof[name].name for name in RELEASED_NAMES] == RELEASED_NAMES
    assert pickle.loads(pickle.dumps(proof)) == proof


def test_a_step_rests_on_the_definitions_behind_what_it_uses(proof):
    behind = {name: {name} for name in proof.definitions}
    for step in proof:
        behind[step.name] = set().union(*(behind[name] for name in step.uses))
        assert set(step.hypotheses) == behind[step.name]
    assert behind["Theorem 1"] == set(proof.definitions) - {"ring"}
    assert {"nearest", "zero and one", "many antennas"} <= set(proof["exchange"].uses)


def test_the_text_and_the_latex_show_the_hypotheses_and_what_each_step_uses(proof):
    text, latex = one_line(str(proof)), proof.to_latex(standalone=True)
    assert text.startswith(f"Theorem 1 over Z[ω]: {len(proof)} steps, all checked.")
    assert all(one_line(formula) in text for formula in proof.definitions.values())
    assert all(one_line(step.formula) in text and step.latex in latex for step in proof)
    for form in (text, one_line(latex)):
        assert "Uses: generator [D9], elements [D11]. Hypotheses: D9, D11." in form
        assert form.count("Uses: ") == form.count("Hypotheses: ") == len(proof)
        assert "k = 2 and L = 3" in form
    assert latex.isascii() and latex.count(r"\item") == len(proof) + len(proof.definitions)
    assert re.findall(r"\\begin(\{.*?\})", latex).count("{aligned}") == latex.count(r"\end{aligned}")
    assert proof.to_latex() in latex and "documentclass" not in proof.to_latex()


@pytest.mark.parametrize(
    ("statement", "plain", "latex"),
    [
        (equal(x - (y - l), (x + y) * l), "x − (y − l) = (x + y)·l", r"x - (y - l) = (x + y)\, l"),
        (below(x * 2, -(x + y)), "x·2 < −(x + y)", r"x \cdot 2 < -(x + y)"),
        (at_most(norm2(g * H - a), norm2(z)), "‖gH − a‖² ≤ |z|²", r"\|g\, H - a\|^2 \le |z|^2"),
        (~equal((g * W).H, 0), "(gW)ᴴ ≠ 0", r"{(g\, W)}^H \ne 0"),
        (~for_all(r, below(r, 0)), "not (for all r ∈ ℝ: r < 0)", r"\text{not } (\text{for all } r \in \mathbb{R}"),
        (exists(x, below(x, y)) & below(y, 0), "(for some x ∈ ℤ: x < y) and y < 0", r"x < y) \text{ and } y < 0"),
        (implies(implies(below(x, 0), below(y, 0)), below(l, 0)), "if (if x < 0, then y < 0), then l < 0", "y < 0)"),
        (at_most(x, y) & at_most(l, 0), "x ≤ y and l ≤ 0", r"x \le y \text{ and } l \le 0"),
    ],
)
def test_a_statement_is_written_without_ambiguity(statement, plain, latex):
    assert written(statement).plain == plain
    assert latex in written(statement).latex


@pytest.mark.parametrize(("ring", "antennas", "users"), [(ZZ, 1, 1), (Shifted(7, 14), 6, 5)])
def test_other_rings_and_sizes_change_only_the_cross_checks(proof, ring, antennas, users):
    other = algcf.prove_theorem1(ring, antennas=antennas, users=users)
    assert other.ring == ring and [step.formula for step in other] == [step.formula for step in proof]
    assert f"k = {antennas} and L = {users}" in other.cross_checks[0]
    assert other.to_latex().isascii()


@pytest.mark.parametrize(
    ("sizes", "error"), [({"users": 7}, algcf.LimitError), ({"antennas": 0}, ValueError), ({"users": "2"}, TypeError)]
)
def test_bad_sizes_are_refused(sizes, error):
    with pytest.raises(error):
        algcf.prove_theorem1(**sizes)


def test_the_names_load_without_sympy():
    code = "import sys, algcf; algcf.ProofError, algcf.prove_theorem1; print('sympy' in sys.modules)"
    assert python(code).stdout == "False\n"


def test_the_entries_expose_an_identity_that_a_broken_algebra_accepts(monkeypatch):
    monkeypatch.setattr(_kernel, "expand", lambda term: {})
    over_antennas, over_users = (_kernel.combine(equal(row.H * row * row.H, row.H * norm2(row))) for row in (g, a))
    assert "All 2 identities" in check_entries([over_antennas, over_users], 3, 2)
    only_for_one_antenna = _kernel.combine(equal(W * H * H.H, H * H.H * W))
    only_for_one_user = _kernel.combine(equal(a.H * a * H.H, norm2(a) * H.H))
    for fact, fine, exposed in ((only_for_one_antenna, (1, 2), (2, 1)), (only_for_one_user, (2, 1), (1, 2))):
        assert "All 1 identities" in check_entries([fact], *fine)
        with pytest.raises(algcf.ProofError, match="An identity fails"):
            check_entries([fact], *exposed)
    with pytest.raises(algcf.ProofError, match="no identity"):
        check_entries([], 2, 2)


@pytest.mark.parametrize("ring", [*RINGS, Shifted(7, 13), Shifted(-4, 5)], ids=str)
def test_each_ring_passes_its_cross_checks(ring):
    assert "meets the definitions" in check_generator(ring)
    assert f"{ {-3: 6, -4: 4}.get(ring.discriminant(), 2) } units" in check_units(ring)
    assert "finds a tie" in check_midpoints(ring)


@pytest.mark.parametrize(
    ("ring", "method", "wrong", "check"),
    [
        (ZW, "units", [], check_units),
        (ZW, "units", [ZW(1), ZW(-1)], check_units),
        (ZI, "units", [*ZI.units(), ZI(2)], check_units),
        (ZW, "structure_constants", (1, 1), check_generator),
        (ZZ, "basis", (ZZ(2),), check_generator),
        (ZI, "nearest", [ZI(0)], check_midpoints),
    ],
)
def test_a_faulty_ring_fails_its_cross_check(ring, method, wrong, check, monkeypatch):
    monkeypatch.setattr(type(ring), method, lambda *args: wrong)
    with pytest.raises(algcf.ProofError):
        check(ring)


@pytest.mark.parametrize(
    "sets", [{"psi_19": PSI_19[:2]}, {"psi_25": (*PSI_25, Grid(*sympy.sympify(["0", "1", "0", "sqrt(3)"])))}]
)
def test_a_wrong_set_of_midpoints_is_rejected(sets):
    with pytest.raises(algcf.ProofError, match="Ψ is not"):
        check_midpoints(ZI, **sets)


def test_every_optimum_falls_under_a_case():
    cases = set()
    for H_, snr, ring in small_channels(1, shapes=[(1, 3), (2, 2)], snr=1.0):
        s = algcf.search(H_, snr=snr, ring=ring)
        found = algcf.theorem1_case(H_, s, snr=snr)
        assert [complex(z) for z in found.b] == pytest.approx(s.b)
        assert ring.quantize(s.b @ H_) == pytest.approx(s.a if found.case == 2 else 0 * s.a)
        cases.add(found.case)
    assert cases == {1, 2}


def test_a_vector_under_neither_case_is_not_optimal():
    worst = brute_force([1, 0.5], 3, ZI)[0][-1]
    with pytest.raises(ValueError, match="neither case"):
        algcf.theorem1_case([1, 0.5], worst, snr=3)
