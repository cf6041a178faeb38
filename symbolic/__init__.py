"""Audit the stability analysis of ODE models.

The public names are those in ``__all__``. A submodule that ``docs/api.md`` does not list is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symbolic.audit.auditing import check as check
    from symbolic.audit.results import Audit as Audit
    from symbolic.audit.results import Result as Result
    from symbolic.derivation.deriving import derive as derive
    from symbolic.derivation.deriving import lyapunov as lyapunov
    from symbolic.derivation.results import Derivation as Derivation
    from symbolic.derivation.results import Equilibrium as Equilibrium
    from symbolic.formats.paper_file import InputWarning as InputWarning
    from symbolic.formats.paper_file import load as load
    from symbolic.formats.paper_file import save as save
    from symbolic.kernel.evidence import Verdict as Verdict
    from symbolic.model.claim import Claim as Claim
    from symbolic.model.errors import InputError as InputError
    from symbolic.model.formulas import C as C
    from symbolic.model.formulas import H as H
    from symbolic.model.formulas import J as J
    from symbolic.model.odes import Model as Model
    from symbolic.model.paper import Paper as Paper
    from symbolic.render.diagrams import branches as branches
    from symbolic.render.figures.plotting import plot_branches as plot_branches
    from symbolic.render.figures.plotting import plot_portrait as plot_portrait
    from symbolic.render.figures.plotting import plot_regions as plot_regions
    from symbolic.render.figures.plotting import plot_trajectory as plot_trajectory
    from symbolic.render.publishing import appendix as appendix
    from symbolic.render.publishing import report as report
    from symbolic.search.numerics.scipy_functions import for_scipy as for_scipy
    from symbolic.search.numerics.simulation import simulate as simulate
    from symbolic.verification.checking import verify as verify

# Names load on first use, so that a command pays only for the libraries that it needs.
_EXPORTS = {
    "model.odes": ["Model"],
    "model.paper": ["Paper"],
    "model.claim": ["Claim"],
    "model.formulas": ["J", "C", "H"],
    "model.errors": ["InputError"],
    "derivation.deriving": ["derive", "lyapunov"],
    "search.numerics.simulation": ["simulate"],
    "derivation.results": ["Derivation", "Equilibrium"],
    "audit.auditing": ["check"],
    "audit.results": ["Audit", "Result"],
    "kernel.evidence": ["Verdict"],
    "verification.checking": ["verify"],
    "formats.paper_file": ["load", "save", "InputWarning"],
    "render.diagrams": ["branches"],
    "render.figures.plotting": ["plot_trajectory", "plot_portrait", "plot_regions", "plot_branches"],
    "search.numerics.scipy_functions": ["for_scipy"],
    "render.publishing": ["report", "appendix"],
}
__all__ = [name for names in _EXPORTS.values() for name in names]


def __getattr__(name: str) -> Any:
    for module, names in _EXPORTS.items():
        if name in names:
            return getattr(import_module(f"symbolic.{module}"), name)
    raise AttributeError(f"module 'symbolic' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
