import re

import pytest

from symbolic import InputError
from symbolic.formats.formula import parse_condition, parse_formula

PREY = r"""\[ \dot x = rx(1 - x) - axy \\ \dot y = bxy - dy \]
The equilibrium $E_1 = (1, 0)$ has the threshold $T = b/d$.
"""


def last(read, text):
    return read(PREY + text)[0].claims[-1]


def test_a_formula_can_be_told_what_it_is(read):
    claim = last(
        read, "% symbolic: jacobian at E1\nWe get $M = \\begin{pmatrix} -r & -a \\\\ 0 & b - d \\end{pmatrix}$."
    )
    assert (claim.kind, claim["at"], "draft" in claim) == ("jacobian", "E1", False)


def test_a_statement_replaces_what_was_drafted_from_its_theorem(read):
    text = "% symbolic: stable at E1 iff T < 1\n\\begin{theorem} $E_1$ is stable if $b > d$. \\end{theorem}"
    paper, _ = read(PREY + text)
    (claim,) = [claim for claim in paper.claims if claim.kind == "stable"]
    assert (claim["iff"], paper.read) == ((parse_condition("T < 1"),), ("Theorem 1",))


def test_drafts_can_be_confirmed_expected_or_ignored(read):
    theorem = "\n\\begin{theorem} $E_1$ is stable. \\end{theorem}"
    assert last(read, theorem)["draft"]
    assert "draft" not in last(read, "% symbolic: confirmed" + theorem)
    assert last(read, "% symbolic: expect refuted" + theorem)["expect"] == "refuted"
    assert last(read, "% symbolic: ignore" + theorem).kind == "equilibrium"


def test_any_claim_can_be_written_out(read):
    paper, _ = read(
        PREY + '% symbolic: name P = x, y\n% symbolic: claim kind = "holds", at = "P", that = "x*T = 1"\nSo.'
    )
    assert (paper.claims[-1].kind, paper.equilibria["P"].nonzero) == ("holds", ("x", "y"))
    assert paper.definitions["T"] == parse_formula("b/d")


def test_the_model_can_be_settled(read):
    comments = ["constant u", "define N = v + w", "assume a < 1", "real v, k", "model"]
    text = "$$x' = x \\\\ y' = y$$\n\n" + "".join(f"<!-- symbolic: {comment} -->\n" for comment in comments)
    paper, doubts = read(text + "Or $$v' = u(t) - v/N \\\\ w' = kv - aw$$", ".md")
    model = paper.model
    assert model.field["v"] == parse_formula("u - v/(v + w)")
    assert (model.real_states, model.domains["k"], len(model.assumptions), doubts) == (("v",), "real", 1, "")


@pytest.mark.parametrize(
    ("comment", "cause"),
    [
        ("jacobean at E1", "did you mean 'jacobian'"),
        ("jacobian at E9", "unknown equilibrium 'E9'"),
        ("jacobian at E1", "no formula that could be read"),
        ("stable at E1 if q < 1", "q is no name of the model"),
        ("stable", "needs the key 'at'"),
        ("claim kind = holds", "not valid TOML"),
        ("confirmed", "no claim was drafted"),
        ("assume x < 1", "is a state"),
    ],
)
def test_a_comment_that_cannot_be_followed_is_an_error_at_its_line(read, comment, cause):
    with pytest.raises(InputError, match=rf"m\.tex:3: .*{re.escape(cause)}"):
        read(f"{PREY}% symbolic: {comment}\nThe end.")
