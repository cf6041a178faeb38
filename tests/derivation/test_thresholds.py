"""What a derivation says of bifurcations, against what is known of the models."""

import sympy as sp
from small_papers import PREY, paper

from symbolic.derivation import stages
from symbolic.derivation.thresholds import Thresholds
from symbolic.kernel.dynamics.state_space import Frame
from symbolic.render.content.thresholds import bifurcation
from symbolic.render.content.vocabulary import notation_of

a, b, k, m, t = sp.symbols("a b k m t")


def found(model):
    source = paper(model)
    *_, derivation = stages.in_general(source, {}, False, False)
    search = Thresholds(lambda: Frame(source.model))
    thresholds = [x for e in derivation.equilibria if e.stable_if is not sp.false for x in search.of(e)]
    assert not search.notes
    words = ["".join(p for p in bifurcation(x, notation_of(source)).prose if isinstance(p, str)) for x in thresholds]
    return thresholds, words


def test_the_condition_for_a_backward_bifurcation():
    (threshold, *others), words = found({"I": "b*I*(1 - I) - m*I - t*I/(1 + k*I)"})
    assert (threshold.kind, threshold.parameter) == ("transcritical", b)
    margins = {word: sp.expand(x.gts - x.lts) for word, x in threshold.directions.items()}
    assert margins == {"backward": k * t - m - t, "forward": m + t - k * t}
    assert [other.kind for other in others] == ["fold"] and "It is backward if" in words[0]


def test_a_model_that_cannot_oscillate_has_no_hopf_point():
    (threshold,), words = found(PREY)
    assert threshold.nondegenerate_if is sp.true and threshold.directions == {"forward": sp.true}
    assert "always forward" in words[0]


def test_the_brusselator_is_always_supercritical():
    (threshold,), _ = found({"x": "a - (b + 1)*x + x^2*y", "y": "b*x - x^2*y"})
    assert (threshold.kind, threshold.directions) == ("hopf", {"supercritical": sp.true})


def test_a_pitchfork_is_neither_transcritical_nor_a_fold():
    thresholds, words = found({"x": "(a - 1)*x - x^3", "states": "real"})
    assert [threshold.kind for threshold in thresholds] == ["degenerate"] and "pitchfork" in words[0]


def test_an_example_lies_on_its_threshold():
    """The loop oscillates where its gain is 8."""
    (threshold,), _ = found({"x": "-a*z - x", "y": "x - y", "z": "y - z", "states": "real"})
    assert (threshold.kind, threshold.nondegenerate_if, threshold.example) == ("hopf", None, {a: 8})
