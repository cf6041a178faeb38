"""The stability of a chain or a tree of predators and prey, of any size.

Theorem (Quirk and Ruppert 1965; Jeffries 1974). Let the graph of a matrix be a tree, let the two entries of each edge
have opposite signs, and let no diagonal entry be positive. Call a state *damped* if its diagonal entry is negative, or
if it is the one neighbour of a damped state whose other neighbours are all damped. If all are, the matrix is stable.

Proof. Positive weights d can be chosen along the tree so that ``d_i*a_ij = -d_j*a_ji``. For an eigenvector v and its
eigenvalue z, ``Re(z)*sum(d_i*|v_i|**2) = sum(d_i*a_ii*|v_i|**2)``. So Re(z) >= 0 makes v zero at each negative
diagonal entry, and then, row by row, at each damped state.

The condition is only sufficient. The provisos on signs are part of it.
"""

from itertools import combinations

from symbolic.kernel.algebra.matrices import Matrix
from symbolic.kernel.algebra.ring import Ring
from symbolic.kernel.algebra.signs import NEGATIVE
from symbolic.kernel.logic.formulas import FALSE, Formula, all_of, has_sign

THEOREM = "the sign stability of trees"


def edges_of(block: Matrix) -> list[tuple[int, int]]:
    return [(i, j) for i, j in combinations(range(len(block)), 2) if block[i][j] or block[j][i]]


def is_tree(block: Matrix) -> bool:
    """For an irreducible matrix, whose graph is connected."""
    return len(edges_of(block)) == len(block) - 1


def sign_condition(ring: Ring, block: Matrix) -> Formula:
    """What makes an irreducible matrix stable, if it is a tree."""
    states = range(len(block))
    limited = [i for i in states if block[i][i]]
    damped = set(limited)
    for _ in states:
        undamped = ({j for j in states if block[i][j]} - damped for i in sorted(damped))
        damped = damped.union(*(neighbours for neighbours in undamped if len(neighbours) == 1))
    if not is_tree(block) or len(damped) < len(block):
        return FALSE
    negative = [*(block[i][i] for i in limited), *(block[i][j] * block[j][i] for i, j in edges_of(block))]
    return all_of(has_sign(ring, value, NEGATIVE) for value in negative)
