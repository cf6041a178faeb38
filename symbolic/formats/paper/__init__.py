"""Paper files: TOML, the tables in it, and Python files."""
