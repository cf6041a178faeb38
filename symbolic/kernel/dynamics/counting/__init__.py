"""How many equilibria have a claim's name: one theorem to a file, each of which bounds the number on one side."""
