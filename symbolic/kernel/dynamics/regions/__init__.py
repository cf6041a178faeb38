"""Sets of states that solutions keep to, leave or approach."""
