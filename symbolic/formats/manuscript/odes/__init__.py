"""The model of a manuscript: its systems of equations, the one that it analyses, and any doubts about the reading."""
