"""The long hunt: ``python3 tasks.py hunt [CLAIMS [FIRST_SEED]]``. It prints each fault, and then exits with 1."""

import sys
from collections import Counter

from hunt.batches import batch
from symbolic import processes

SEEDS_AT_ONCE, SECONDS = 40, 60


def main(claims=20_000, seed=1000):
    counts, faults, cut_short = Counter(), 0, 0
    while counts.total() < claims:
        seeds = range(seed, seed := seed + SEEDS_AT_ONCE)
        for outcome in processes.run([(batch, (each,)) for each in seeds], SECONDS):
            found, counted = outcome.value or ([], {})
            if outcome.problem == processes.TIMED_OUT:
                cut_short += 1
            elif outcome.problem:
                found = [*found, f"seed {seeds[outcome.position]}: the engine failed: {outcome.problem}"]
            counts.update(counted)
            faults += len(found)
            for fault in found:
                print(fault, flush=True)
    for kind in sorted({kind for kind, _ in counts}):
        print(f"{kind:16}", ", ".join(f"{n} {verdict}" for (own, verdict), n in sorted(counts.items()) if own == kind))
    print(f"{counts.total()} claims up to seed {seed}, {faults} faults; {cut_short} seeds ran out of time")
    return int(faults > 0)


sys.exit(main(*map(int, sys.argv[1:])))
