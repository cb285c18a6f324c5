import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from study.base.errors import InputError
from study.inputs.formulas import parse_formula

VALUES = {"qd": 1500.0, "k2": 0.75}
# Pairs of a formula and its value, built up together.
LEAVES = st.sampled_from(list(VALUES.items())) | st.floats(0.1, 100).map(lambda x: (repr(x), x))


def combined(terms):
    pairs = st.tuples(terms, terms)
    return st.one_of(
        pairs.map(lambda p: (f"({p[0][0]} + {p[1][0]})", p[0][1] + p[1][1])),
        pairs.map(lambda p: (f"({p[0][0]}*{p[1][0]})", p[0][1] * p[1][1])),
        pairs.map(lambda p: (f"({p[0][0]} / {p[1][0]})", p[0][1] / p[1][1])),
        pairs.map(lambda p: (f"min({p[0][0]}, {p[1][0]})", min(p[0][1], p[1][1]))),
        terms.map(lambda t: (f"sqrt({t[0]})", math.sqrt(t[1]))),
        terms.map(lambda t: (f"(abs(-{t[0]}) ** -0.45)", t[1] ** -0.45)),
    )


@given(st.recursive(LEAVES, combined, max_leaves=12))
def test_arithmetic_gives_its_value(case):
    assert parse_formula(case[0])(VALUES) == pytest.approx(case[1], rel=1e-12)


@given(st.text("qdk2 +-*/().,e9minax_[]'\"\\\n\0:=<１×", max_size=25) | st.text(max_size=25))
def test_any_text_is_a_formula_or_a_clear_error(text):
    try:
        formula = parse_formula(text)
    except InputError as error:
        assert str(error)
    else:
        assert np.ndim(formula(dict.fromkeys(formula.names, 2.0))) == 0


@pytest.mark.parametrize(
    ("text", "value"), [("2 - 3 - 4", -5), ("2 ** 3 ** 2", 512), ("-2 ** 2", -4), ("３ × ｑｄ", 4500)]
)
def test_precedence_and_full_width_typing(text, value):
    assert parse_formula(text)(VALUES) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').getcwd()", "not arithmetic"),
        ("qd.real", "not arithmetic"),
        ("qd if k2 else 1", "not arithmetic"),
        ("qd # and more", "not arithmetic"),
        ("sqr(qd)", "sqrt"),
        ("qd ^ 2", r"\*\*"),
        ("qd²", r"\*\*"),
        ("1 + " * 400 + "1", "1,000 characters"),
        ("-" * 60 + "qd", "nested deeper"),
    ],
)
def test_what_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_formula(text)


def test_a_tower_of_powers_overflows_at_once():
    assert parse_formula("9**9**9")({}) == math.inf


def test_a_formula_can_be_sent_to_a_worker():
    assert pickle.loads(pickle.dumps(parse_formula("2 * qd")))(VALUES) == 3000
