"""The rules of each kind of claim. This is trusted code: it says what a claim means, and never searches.

A kind's rules are the ``RULES`` of the file that has its name, or of the one that it shares with kinds like it.
"""

from importlib import import_module

from symbolic.kernel.arguments import Rule
from symbolic.kernel.kinds import counterexamples
from symbolic.model.claim import KINDS

_SHARED = {
    "linearisation": ("jacobian", "charpoly"),
    "local": ("stable", "unstable", "saddle"),
    "longrun": ("globally_stable", "bounded", "persistent"),
    "cycles": ("cycle", "no_cycle"),
    "bifurcations": ("hopf", "transcritical", "fold"),
}
FILES = {kind: kind for kind in KINDS} | {kind: name for name, kinds in _SHARED.items() for kind in kinds}
RULES: dict[str, dict[str, Rule]] = {kind: import_module(f"{__name__}.{name}").RULES for kind, name in FILES.items()}
RULES |= {kind: RULES[kind] | counterexamples.RULES for kind in _SHARED["longrun"]}
