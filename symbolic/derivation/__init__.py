"""What ``derive`` finds, and how its stages run."""
