"""Damaged and hostile manuscripts are read or refused, and never crash or hang a reader."""

import random
import re
import warnings
from pathlib import Path

import pytest

from symbolic import InputError, load

LATEX = (Path(__file__).parents[1] / "samples" / "epidemic.tex").read_text(encoding="utf-8")
MARKDOWN = """## 2. The model

dS/dt = Λ − βSIe⁻ᵃᴵ − μ₁S, (1a)

<!-- PAGE BREAK -->

dI
-- = βSIe^(-aI) - (μ₁ + γ)I
dt                                (1b)

The disease-free equilibrium is P₀ = (Λ/μ₁, 0), and R₀ = βΛ / (μ₁(μ₁ + γ)). (2)
<!-- symbolic: stable at P0 if R0 < 1 -->

**Theorem 1.** *If R₀ > 1, then:*
(i) there is a unique endemic equilibrium P* = (S*, I*);
(ii) P₀ is unstable.

Proof. The characteristic equation at P₀ is (λ + μ₁)(λ + μ₁ + γ - βΛ/μ₁) = 0, so the eigenvalues are λ₁ = -μ₁. □

<table><tr><td>Λ</td><td>2</td></tr><tr><td>β</td><td>1.5 × 10⁻²</td></tr></table>
With Λ = 1, β = 0.5, a = 0.1, μ₁ = 0.2 day⁻¹ and γ = 0.3 we get R₀ = 5.0.
"""
JUNK = [
    *"{}()[]$^_&=<>,.;|*/-+'#%@\n0",
    r"\\",
    "$$",
    r"\frac",
    r"\dot",
    r"\left(",
    r"\end{thm}",
    "⟪",
    "⟨star⟩",
    "∞",
    "²",
    "٣",
]


def damaged(text, generator):
    words = re.findall(r"\\?\w+|\s+|.", text, re.DOTALL)
    for _ in range(generator.randint(1, 6)):
        index = generator.randrange(len(words))
        words[index : index + generator.randint(0, 3)] = generator.choice([[], [generator.choice(JUNK + words)]])
    return "".join(words)


@pytest.mark.parametrize(("name", "text"), [("m.tex", LATEX), ("m.md", MARKDOWN)], ids=["latex", "markdown"])
def test_a_damaged_manuscript_is_read_or_refused(tmp_path, name, text, rounds=20):
    generator, path, outcomes = random.Random(0), tmp_path / name, set()
    for _ in range(rounds):
        path.write_text(damaged(text, generator), encoding="utf-8")
        with warnings.catch_warnings(action="ignore"):
            try:
                outcomes.add(bool(load(path).claims))
            except InputError as error:
                outcomes.add(error.file)
    assert {True, str(path)} <= outcomes <= {True, False, str(path)}


@pytest.mark.parametrize(
    "text",
    [
        r"\def\a{\a} \[ x' = \a \]",
        r"\def\a#1{#1#1#1#1#1#1#1#1} \[ x' = " + r"\a{" * 12 + "x" + "}" * 12 + r" \]",
        r"\[ x' = " + "(" * 2000 + "x" + ")" * 2000 + r" \]",
        r"\[ x' = " + "x + " * 4000 + r"x \]",
        r"\[ x' = f_9(x) \] where "
        + "".join(f"$f_{k + 1}(u) = f_{k}(f_{k}(f_{k}(u)))$, " for k in range(9))
        + "$f_0(u) = u + u^2$",
    ],
    ids=["recursion", "growth", "nesting", "length", "functions"],
)
def test_limits(read, text):
    with pytest.raises(InputError, match="the limit is"):
        read(text)
