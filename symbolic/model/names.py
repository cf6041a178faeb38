"""Names that may be several names with the multiplication signs left out."""

from collections.abc import Collection


def as_product(name: str, names: Collection[str]) -> list[str]:
    """Two or more of ``names`` that spell ``name`` when run together, or nothing.

    >>> as_product("betaSI", {"beta", "S", "I"})
    ['beta', 'S', 'I']
    """
    return next(iter(products(name, names)), [])


def products(name: str, names: Collection[str]) -> list[list[str]]:
    """Up to two ways to spell ``name`` so, which is enough to tell whether there is only one."""
    cuts: dict[int, list[list[str]]] = {0: [[]]}
    for end in range(1, min(len(name), 100) + 1):
        starts = [start for start in cuts if name[start:end] in names and end - start < len(name)]
        if starts:
            cuts[end] = [[*cut, name[start:end]] for start in starts for cut in cuts[start]][:2]
    return cuts.get(len(name), []) if name else []
