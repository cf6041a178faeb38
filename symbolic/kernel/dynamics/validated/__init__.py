"""Single solutions at given parameter values, enclosed in ball arithmetic."""
