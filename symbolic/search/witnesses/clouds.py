"""Many floating-point points that meet some hypotheses, for telling at a glance what else can be true there."""

import numpy as np

from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import ANY, ZERO
from symbolic.kernel.logic.formulas import TRUE, Formula, Obligation, Sign, both, leaves, terms_in
from symbolic.search.witnesses.examples import ExampleSearch
from symbolic.search.witnesses.floats import Batch, Landscape
from symbolic.search.witnesses.plans import Plan


class Cloud:
    """With ``thorough`` it tries harder, for hypotheses that few points meet."""

    def __init__(self, ring: Ring, given: Formula, thorough: bool = False) -> None:
        self._ring, self._given = ring, given
        everything = both(
            given, *(Sign(ring.generator(v).num, ANY) for v, x in enumerate(ring.variables) if not x.atom)
        )
        obligation = Obligation(ring, everything)
        self._values = ExampleSearch(obligation).population(thorough)
        landscape = Landscape(Plan(obligation, [], TRUE, {}, []), clearly=True)
        points = np.array([self._values[v] for v in landscape.free]) if self._values else None
        # A few of the points mostly suffice, which matters for a long formula.
        self._batches = [] if points is None else [Batch(landscape, part) for part in (points, points[:, ::16])]
        self._constrained = {v: self._values[v] for v in Obligation(ring, given).used if v in self._values}

    def __bool__(self) -> bool:
        return bool(self._values) or self._given is TRUE

    def seems_possible(self, formula: Formula, quick: bool = True) -> bool:
        """Whether the hypotheses and ``formula`` seem to have a point in common."""
        obligation = Obligation(self._ring, both(self._given, formula))
        known = all(v in self._values or self._ring.variables[v].atom for v in obligation.used)
        if known and all(leaf.signs != ZERO for leaf in leaves(formula)):
            with np.errstate(all="ignore"):
                batches = self._batches[: 1 + (terms_in(formula) > 30)]
                if any((batch.penalty(formula) == 0).any() for batch in reversed(batches)):
                    return True
        return ExampleSearch(obligation).seems_possible(quick, self._constrained)
