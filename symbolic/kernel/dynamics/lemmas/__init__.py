"""The lemmas of a long-run proof, one theorem to a file. :mod:`symbolic.kernel.dynamics.limit_sets` chains them."""

from symbolic.kernel.dynamics.lemmas.fluctuation import Ceiling
from symbolic.kernel.dynamics.lemmas.invasion import Invades
from symbolic.kernel.dynamics.lemmas.lasalle import Vanishes
from symbolic.kernel.dynamics.lemmas.poincare_bendixson import Planar
from symbolic.kernel.dynamics.lemmas.positivity import Stays
from symbolic.kernel.dynamics.lemmas.repelling_face import Repels
from symbolic.kernel.dynamics.lemmas.trapping import Term, Trap

__all__ = ["Ceiling", "Invades", "Planar", "Repels", "Stays", "Term", "Trap", "Vanishes"]
