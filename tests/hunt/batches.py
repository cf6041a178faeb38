"""A worker's share of the hunt."""

from hunt.oracles import Hunt


def batch(seed):
    hunt = Hunt()
    hunt.run(seed)
    yield hunt.faults, hunt.counts
