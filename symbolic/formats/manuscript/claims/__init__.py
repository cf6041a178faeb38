"""The claims of a manuscript. The model tells what a formula is meant to be, and no formula is ever mended."""
