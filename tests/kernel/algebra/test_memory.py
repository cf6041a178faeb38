"""What a process remembers is bounded, and is only ever given back for the same question."""

from small_rings import Space

from symbolic.kernel.algebra.memory import Memory
from symbolic.kernel.algebra.polynomials import Identity, _arbitrary_point, factors, widen


def test_a_result_is_worked_out_once_while_it_is_in_use():
    memory, asked = Memory(10), []
    for other in range(100):
        for key in ("kept", other):
            assert memory.recall(key, 1, lambda key=key: asked.append(key) or str(key)) == str(key)
    assert asked.count("kept") == 1
    assert memory.recall(0, 1, lambda: "anew") == "anew"
    assert memory.recall(99, 1, lambda: "anew") == "99"


def test_polynomials_with_one_hash_are_told_apart():
    space = Space("x y")
    p = space.poly("x*y - 1")
    twin = p + space.poly("x") - _arbitrary_point(p.context())[0]
    assert hash(Identity(p)) == hash(Identity(twin))
    assert Identity(p) == Identity(p + 0) != Identity(twin)
    assert [factors(q)[1] for q in (p, twin)] == [[(p, 1)], [(twin, 1)]]


def test_factors_lie_in_the_ring_that_was_asked_about():
    p = Space("x y").poly("x^2 - y^2")
    for size in (2, 5):
        assert {factor.context().nvars() for factor, _ in factors(widen(p, size))[1]} == {size}
