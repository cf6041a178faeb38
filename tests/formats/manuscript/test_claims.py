"""Claims are drafted as the text has them, slips included, or not at all."""

from pathlib import Path

import pytest

from symbolic.audit.deciding import decide
from symbolic.formats.paper_file import load, to_table
from symbolic.kernel.evidence import CERTAIN

SAMPLE = Path(__file__).parents[1] / "samples" / "epidemic.tex"
PREY = r"""
\begin{equation}\label{m} \begin{aligned} \dot x &= rx(1 - x) - axy \\ \dot y &= bxy - dy \end{aligned} \end{equation}
The equilibria are $E_0 = (0, 0)$, $E_1 = (1, 0)$ and $E^* = (x^*, y^*)$.
\section{Analysis}
"""


@pytest.fixture
def drafts(read):
    """Gives what is drafted from a text that follows the model, less the sources."""

    def drafts(text):
        claims = to_table(read(PREY + text)[0])["claim"]
        later = [claim for claim in claims if "line 3" not in claim["where"]]
        return [{k: v for k, v in claim.items() if k not in ("id", "where", "quote", "draft")} for claim in later]

    return drafts


def theorem(text):
    return rf"\begin{{theorem}} {text} \end{{theorem}}"


def said(kind, at, **keys):
    return {"kind": kind, "at": at, **{key.rstrip("_"): value for key, value in keys.items()}}


@pytest.mark.parametrize(
    ("text", "claims"),
    [
        ("$E_0$ is a saddle.", [said("saddle", "E0")]),
        ("$E_1$ is stable if and only if $b < d$.", [said("stable", "E1", iff=["b < d"])]),
        ("$E_1$ is stable only if $b < d$.", [said("stable", "E1", only_if=["b < d"])]),
        ("$E_0$ and $E_1$ are unstable for $b > d$.", [said("unstable", e, if_=["b > d"]) for e in ("E0", "E1")]),
        (
            "$E_1$ is globally asymptotically stable if $b < d$, and unstable if $b > d$.",
            [said("globally_stable", "E1", if_=["b < d"]), said("unstable", "E1", if_=["b > d"])],
        ),
        (
            "If $b < d$, then $E_1$ is a stable node, and if $b > d$ it is a saddle.",
            [said("stable", "E1", type="node", if_=["b < d"]), said("saddle", "E1", if_=["b > d"])],
        ),
        (
            "$E_1$ always exists, and is stable when $b < d$.",
            [said("exists", "E1"), said("stable", "E1", if_=["b < d"])],
        ),
        ("The interior equilibrium is stable whenever it exists.", [said("stable", "E_star")]),
        ("If $E^*$ exists, then it is stable.", [said("stable", "E_star")]),
        ("There is no positive equilibrium if $b \\le d$.", [said("exists", "E_star", if_=["b <= d"], count=0)]),
        ("$E^*$ is stable if $x^* < 1$ or $a > r$.", [said("stable", "E_star", if_=["a > r or x < 1"])]),
        ("Assume that $b > d$. Then $E^*$ is stable.", [said("stable", "E_star", if_=["b > d"])]),
        (
            r"$E^*$ is stable if the following hold: \begin{enumerate} \item $b > d$, \item $a > r$. \end{enumerate}",
            [said("stable", "E_star", if_=["b > d", "a > r"])],
        ),
        ("If $a = 2$, then $E_0$ is unstable.", [said("unstable", "E0", values={"a": "2"})]),
        ("$E_1$ is stable if $b < d$ and unstable if this fails.", [said("stable", "E1", if_=["b < d"])]),
        ("$E_1$ is unstable if $b > d$, and $E^*$ is stable.", []),
        ("If $b > d$, the system is uniformly persistent.", [{"kind": "persistent", "if": ["b > d"]}]),
        ("All solutions are positive and bounded.", [{"kind": "positive"}, {"kind": "bounded"}]),
    ],
)
def test_statements(drafts, text, claims):
    assert drafts(theorem(text)) == claims


def test_an_epithet_names_the_equilibrium_that_it_was_set_beside(drafts):
    text = "Call it the predator-free equilibrium $E_1$. " + theorem("The predator-free equilibrium is a saddle.")
    assert drafts(text) == [said("saddle", "E1")]


def test_a_condition_may_be_cited(drafts):
    text = r"\begin{align} b &> d \label{p} \\ a &> r \label{q} \end{align}" + theorem(
        r"$E^*$ exists if \eqref{q} holds."
    )
    assert drafts(text) == [said("exists", "E_star", if_=["a > r"])]


@pytest.mark.parametrize(
    "text",
    [
        "$E_1$ is not stable if $b > d$.",
        "$E^*$ is stable if $a$ is small.",
        "$E^*$ is stable if the Routh--Hurwitz conditions hold.",
        "$E^*$ is stable if $b > d$ and the trace is negative.",
        "$E^*$ is stable if $k > 0$.",
        "$E^*$ is either stable or unstable.",
        "If $E^*$ exists, then $E_1$ is unstable.",
        "Assume that the prey grows slowly. Then $E^*$ is stable.",
        "The cycle around $E^*$ is stable if $b > d$.",
        "$E_1$ is stable in the $x$-direction if $b > d$.",
        "$E_7$ is stable if $b > d$.",
        "If $d = 0$, then $E_1$ is unstable.",
    ],
)
def test_a_statement_that_is_not_wholly_understood_is_listed_as_unread(read, drafts, text):
    assert drafts(theorem(text)) == []
    assert read(PREY + theorem(text))[0].unread[0].startswith("Theorem 1 (line 5): ")


def test_statements_about_another_system_are_not_drafted(read):
    other = r"With harvesting, \[ \dot x = rx(1 - x) - axy - hx \\ \dot y = bxy - dy \]"
    paper, _ = read(PREY + other + theorem("$E_0$ is stable if $r < a$."), system=1)
    assert paper.unread == ("Theorem 1 (line 5): it is not about the system that was read",)


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (
            r"The Jacobian is $J = \begin{pmatrix} r - 2rx - ay & ax \\ by & bx - d \end{pmatrix}$.",
            {"kind": "jacobian", "matrix": [["-a*y - 2*r*x + r", "a*x"], ["b*y", "b*x - d"]]},
        ),
        (
            r"At $E^*$ the characteristic equation is $\lambda^2 + rx^*\lambda + abx^*y^* = 0$.",
            said("charpoly", "E_star", coefficients=["r*x", "a*b*x*y"]),
        ),
        (
            r"The Jacobian at $E_0$ is $J|_{E_0} = \left(\begin{array}{cc} r & 0 \\ 0 & d \end{array}\right)$.",
            said("jacobian", "E0", matrix=[["r", "0"], ["0", "d"]]),
        ),
        ("The eigenvalues at $E_0$ are $r$ and $d$.", said("eigenvalues", "E0", are=["r", "d"])),
        (
            r"The eigenvalues at $E_1$ are $\lambda_1 = -r$ and $\lambda_2 = b + d$.",
            said("eigenvalues", "E1", are=["-r", "b + d"]),
        ),
    ],
)
def test_formulas_are_never_mended(drafts, text, claim):
    assert drafts(text) == [claim]


def test_a_formula_for_a_special_case_is_not_drafted_as_general(drafts):
    assert drafts(r"When $b = d$, the eigenvalues at $E_1$ are $\lambda_1 = -r$ and $\lambda_2 = 0$.") == []


def test_a_caption_gives_its_own_values(read):
    caption = r"\caption{With $r = 1$, $a = 2$, $b = 4$ and $d = 1$, $E^* = (0.25, 0.375)$ is stable.}"
    paper, _ = read(PREY + caption)
    assert {claim.kind for claim in paper.claims if claim.get("values") == "set1"} == {"equilibrium", "stable"}
    assert paper.values == {"set1": {"r": 1, "a": 2, "b": 4, "d": 1}}


def test_standing_assumptions(read):
    text = r"""\[ x' = (1 - p)a - bx + cx - (1 - k)x^2 \] Here $p \in (0, 1)$.
    We write $q = b - c$ and assume that it is positive. If $a > 2b$, more follows."""
    paper, doubts = read(text)
    assert to_table(paper)["model"]["assume"] == ["0 < p and p < 1", "b - c > 0", "k < 1"]
    assert "k < 1 is assumed" in doubts


def test_each_column_of_a_table_is_a_set_that_its_head_names(read):
    table = "| | Low | High |\n|---|---|---|\n| a | 2 | 3 |\n| r | 1 | 1 |\n| b | 4 | 4 |\n| d | 1 | 1 |\n\n"
    text = "$$x' = rx(1 - x) - axy \\\\ y' = bxy - dy$$\n\n" + table
    paper, _ = read(text + "For the high values of the table, the equilibrium is $E = (0.25, 0.25)$.", ".md")
    assert paper.values[paper.claims[0]["values"]] == {"a": 3, "r": 1, "b": 4, "d": 1}


def test_a_value_that_goes_on_is_not_cut_short(drafts):
    assert drafts("With $r = 1$, $a = 2$, $b = 4$ and $d = 1,000$ we get $E^* = (0.25, 0.375)$.") == []


def test_printed_figures_keep_their_digits(drafts):
    text = r"""Take $r = 1$, $a = 2$, $b = 4$ and $d = 1$. At $E^*$ the characteristic equation is
    $\lambda^2 + 0.250\lambda + 0.75 = 0$. The eigenvalues are $\lambda_{1,2} = -0.125 \pm 0.857i$."""
    assert drafts(text) == [
        said("charpoly", "E_star", coefficients=["0.250", "0.75"], values="set1"),
        said("eigenvalues", "E_star", are=["-0.125+0.857j", "-0.125-0.857j"], values="set1"),
    ]


def test_of_two_formulas_for_r0_the_theorems_use_the_one_that_fits(read):
    text = r"""\[ S' = a - bSI - mS \\ I' = bSI - cI \] The disease-free equilibrium is $E_0 = (a/m, 0)$.
    We find $R_0 = ab/c$. \begin{theorem} $E_0$ is stable if $R_0 < 1$. \end{theorem}
    \begin{theorem} If $a > m$, the model has a forward bifurcation at $R_0 = 1$. \end{theorem}
    Recall that $R_0 = ab/(mc)$."""
    table = to_table(read(text)[0])
    assert [claim["equals"] for claim in table["claim"] if claim["kind"] == "r0"] == ["a*b/c", "a*b/(c*m)"]
    assert table["definitions"] == {"R0": "a*b/(c*m)"}
    (forward,) = [claim for claim in table["claim"] if claim["kind"] == "transcritical"]
    assert [forward[key] for key in ("parameter", "when", "if", "direction")] == ["b", ["R0 = 1"], ["a > m"], "forward"]


def test_a_hopf_point_has_the_other_parameters_as_last_given(drafts):
    text = r"Take $r = 1$, $a = 2$, $b = 4$ and $d = 1$. There is a Hopf bifurcation of $E^*$ at $b \approx 2.5$."
    assert drafts(text) == [said("hopf", "E_star", parameter="b", value="2.5", values={"r": "1", "a": "2", "d": "1"})]


def test_a_whole_manuscript_has_its_two_slips_found_and_nothing_else():
    paper = load(SAMPLE)
    verdicts = {
        claim.id: next(str(result.verdict) for result in decide(paper, claim) if result.verdict in CERTAIN)
        for claim in paper.claims
        if claim.kind not in ("unstable", "invariant")  # "otherwise" takes in R0 = 1, which is not hyperbolic
    }
    refuted = [name for name, verdict in verdicts.items() if verdict != "proved"]
    assert (len(verdicts), refuted) == (10, ["jacobian-E0", "theorem-2.3-globally_stable-E0"])
    assert (len(paper.read), len(paper.unread)) == (4, 1)
    claim = next(claim for claim in paper.claims if claim.kind == "globally_stable")
    assert (claim["draft"], claim["where"]) == (True, "Theorem 2.3(i), line 50")
    assert claim["quote"].startswith(r"\item[(i)] If $\Ro \le 2$")
