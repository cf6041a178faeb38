"""Theorems that rule periodic orbits out, and theorems that give one."""
