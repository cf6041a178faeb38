"""Models from XPPAUT files."""

from symbolic.formats.xpp.reader import read_xpp

__all__ = ["read_xpp"]
