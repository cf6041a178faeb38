"""The hunt for wrong verdicts: random claims at zeros, kinks and poles, held to oracles that share no engine code."""
