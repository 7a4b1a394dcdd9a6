"""What Python adds to a reverse-parking plan: the whole call, less the planner's own time."""

import statistics
import time

import obca

if __name__ == "__main__":
    scene, own, added = obca.example("reverse-parking"), [], []
    for _ in range(501):
        began = time.perf_counter()
        result = obca.plan(scene)
        own.append(result.data["stats"]["total_ms"])
        added.append(1e3 * (time.perf_counter() - began) - own[-1])
    plan, more = statistics.median(own), statistics.median(added)
    print(f"Python adds {more:.2f} ms to a plan of {plan:.2f} ms: {more / plan:.1%}")
