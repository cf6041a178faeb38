"""The syntax of formulas, plain and in LaTeX, read and written."""
