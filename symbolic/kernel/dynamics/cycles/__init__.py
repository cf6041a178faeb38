"""Theorems that rule periodic orbits out, and theorems that give one."""

from symbolic.kernel.dynamics.cycles.dulac import Dulac, OnlySaddles
from symbolic.kernel.dynamics.cycles.supposed import Monotone, Peak, Scalar, Zero

__all__ = ["Dulac", "Monotone", "OnlySaddles", "Peak", "Scalar", "Zero"]
