"""The search for formulas as an author writes them. What it finds is a guess until the kernel has checked it."""
