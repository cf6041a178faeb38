"""From the files of a manuscript to its sentences and formulas."""
