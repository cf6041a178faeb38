"""All that a verdict trusts. It imports only ``model`` and never searches. See ``docs/verdicts.md``."""
