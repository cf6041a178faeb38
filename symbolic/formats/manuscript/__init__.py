"""Paper files drafted from manuscripts."""
