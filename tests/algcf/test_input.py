import numpy as np
import pytest
import sympy

import algcf
from algcf import LimitError

OK = [1, 2]


@pytest.mark.parametrize(
    ("H", "arguments", "error", "message"),
    [
        ([1, np.nan], {}, ValueError, r"H\[1\] is nan"),
        ([[1, 2], [np.inf, 1]], {}, ValueError, r"H\[1, 0\] is inf"),
        ([], {}, ValueError, "empty"),
        ([[1, 2], [3]], {}, ValueError, "ragged: row 1"),
        (np.ones((2, 2, 2)), {}, ValueError, r"\(2, 2, 2\).*search_batch"),
        (3, {}, ValueError, "H is 3"),
        (None, {}, ValueError, "H is None"),
        ([1, None], {}, TypeError, r"H\[1\].*None"),
        ([1, "x"], {}, ValueError, r"H\[1\].*'x'"),
        ([True, False], {}, TypeError, "True"),
        ([1, sympy.Symbol("x")], {}, ValueError, "x is not a finite number"),
        (np.ma.masked_equal([1, 2], 2), {}, ValueError, r"H\[1\] is masked"),
        ([1, 1j], {"ring": "Z"}, ValueError, r"H\[1\].*real channels only"),
        ([1, 10**400], {}, LimitError, r"H\[1\]"),
        ([1, 1e200], {}, LimitError, "1e300"),
        (OK, {"snr": 0}, ValueError, "snr=0 is not positive"),
        (OK, {"snr": -3}, ValueError, "snr=-3.*snr_db"),
        (OK, {"snr": np.nan}, ValueError, "snr.*nan"),
        (OK, {"snr": np.inf}, ValueError, "snr.*inf"),
        (OK, {"snr": 1j}, ValueError, "snr must be real"),
        (OK, {"snr": [1, 2]}, TypeError, r"snr.*\[1, 2\]"),
        (OK, {"snr": None}, ValueError, "neither"),
        (OK, {"snr_db": 3}, ValueError, "both"),
        (OK, {"snr": None, "snr_db": 1e6}, LimitError, "did you mean snr"),
        (OK, {"ring": "hurwitz"}, ValueError, "'hurwitz'.*'eisenstein'"),
        (OK, {"ring": -7}, TypeError, "-7.*'d=-7'"),
        (OK, {"method": "fast"}, ValueError, "'fast'.*auto"),
        (OK, {"delta": 0.9}, TypeError, "no option 'delta'"),
        (OK, {"precision": "double"}, ValueError, "'double'"),
        (OK, {"precision": 0}, ValueError, "at least 1"),
        (OK, {"precision": 10**6}, LimitError, "digits"),
        (OK, {"max_work": -1}, ValueError, "max_work"),
        (OK, {"method": "qes", "magnitude_step": 0}, ValueError, "magnitude_step"),
        (OK, {"method": "qes", "precision": 30}, ValueError, "doubles alone"),
        (OK, {"method": "clll", "delta": 0.5}, ValueError, "between 1/2 and 1"),
        (OK, {"method": "clll", "ring": "d=-5"}, ValueError, "not defined over.*covering radius"),
        (OK, {"method": "sahraei-gastpar"}, ValueError, "ring='integers'"),
        ([OK, OK], {"method": "algorithm1"}, ValueError, "one antenna.*algorithm2"),
    ],
)
def test_errors_name_the_cause_on_one_line(H, arguments, error, message):
    with pytest.raises(error, match=message) as caught:
        algcf.search(H, **{"snr": 10, **arguments})
    assert "\n" not in str(caught.value)


def test_a_batch_error_names_the_row():
    Hs = np.ones((9, 2, 3))
    Hs[7, 1, 2] = np.nan
    with pytest.raises(ValueError, match="row 7"):
        algcf.search_batch(Hs, snr=1)
    with pytest.raises(ValueError, match="row 2"):
        algcf.search_batch([OK, OK, [1]], snr=1)
    with pytest.raises(ValueError, match="threads must be at least 1"):
        algcf.search_batch([OK], snr=1, threads=0)
    with pytest.raises(LimitError, match="row 1"):
        algcf.search_batch([OK, [1e6, 1]], snr=1, method="exhaustive")
    with pytest.raises(LimitError, match="row 1"):
        algcf.search_batch([np.ones(900), 1e30 * np.ones(900)], snr=1)


def test_any_array_is_taken_and_none_is_changed():
    H = np.array([[1, 2, 0], [3, -1, 2]])
    expected = algcf.search(H.tolist(), snr=50).elements
    wide = np.repeat(H, 2, axis=1).astype(complex)
    forms = [H.astype(kind) for kind in (np.int8, np.float16, ">f8", np.complex64, np.longdouble, object, str)]
    for given in (*forms, np.asfortranarray(H), wide[:, ::2]):
        given.flags.writeable = False
        before = given.copy()
        assert algcf.search(given, snr=np.float32(50)).elements == expected
        assert (given == before).all()
    assert algcf.search(sympy.Matrix(H), snr="50").elements == expected
