"""A whole plan against FATROP's solve alone, on the paper's 204 problems. It needs `pip install casadi`.

FATROP gets the paper's distance form, our guess and multipliers that fit it. It is run with each of several settings,
and the best for each set counts. The time of its function evaluations is left out, and so are the runs that fail.
"""

from __future__ import annotations

import argparse
import itertools
import json
import math
import multiprocessing
import statistics
import subprocess
from typing import Any

import casadi as ca
import numpy as np
from paper_program import Array, Scene, transcribe

import obca

SETTINGS = [{"mu_init": mu, "tol": 1e-3, "max_iter": 500} for mu in (1e-1, 1e-2, 1e-3, 1e-4)]
PATIENCE = 10  # seconds for a run, after which it has failed
EXAMPLES = ["reverse-parking", "parallel-parking", "quadcopter-window"]
SECONDS_PER_KNOT, METRES_PER_KNOT = 0.4, 0.1  # as with --as-published


def problems(name: str) -> list[Scene]:
    scene = obca.example(name)
    if name == "quadcopter-window":
        goals = itertools.product(range(1, 5), range(1, 10))
        return [{**scene, "goal": {**scene["goal"], "y": y, "z": z}} for z, y in goals]
    starts = itertools.product((6.5, 7.5, 8.5, 9.5), range(-10, 11))
    return [{**scene, "start": {**scene["start"], "x": x, "y": y}} for y, x in starts]


def even_guess(scene: Scene) -> tuple[float, Array, Array]:
    """The guess that led to our plan, with the paper's knots: their step, the states and the inputs."""
    guess = obca.plan(scene, explain=True).data["guess"]
    t, states, inputs = (np.array(guess[key]) for key in ("t", "states", "inputs"))
    knots = t[-1] / SECONDS_PER_KNOT
    if scene["vehicle"]["model"] == "quadcopter":
        knots = np.abs(np.diff(states[:, :3], axis=0)).max(axis=1).sum() / METRES_PER_KNOT
    times, step = np.linspace(0, t[-1], math.ceil(knots) + 1, retstep=True)
    spent = np.vstack([0 * inputs[0], np.cumsum(inputs * np.diff(t)[:, None], axis=0)])
    even_states, even_spent = (np.array([np.interp(times, t, c) for c in rows.T]).T for rows in (states, spent))
    return float(step), even_states, np.diff(even_spent, axis=0) / step


def solve(program: dict[str, Any], arguments: dict[str, Any], settings: dict[str, float]) -> tuple[float, float] | None:
    """Returns FATROP's milliseconds and its iterations, or None if it fails."""
    equality = [low == high for low, high in zip(arguments["lbg"], arguments["ubg"])]
    options = {"structure_detection": "auto", "equality": equality, "print_time": False}
    solver = ca.nlpsol("peer", "fatrop", program, {**options, "fatrop": {**settings, "print_level": 0}})
    solver(**arguments)
    stats = solver.stats()
    evaluating = sum(seconds for key, seconds in stats["fatrop"].items() if key.startswith("eval_") and "time" in key)
    return (1e3 * (stats["fatrop"]["time_total"] - evaluating), stats["iter_count"]) if stats["success"] else None


def solve_in_time(
    program: dict[str, Any], arguments: dict[str, Any], settings: dict[str, float]
) -> tuple[float, float] | None:
    """Solves in a child process, since FATROP can loop for ever within one iteration."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=lambda: sender.send(solve(program, arguments, settings)))
    child.start()
    outcome: tuple[float, float] | None = receiver.recv() if receiver.poll(PATIENCE) else None
    child.kill()
    child.join()
    return outcome


def plan_in_new_process(scene: Scene) -> float:
    done = subprocess.run(
        ["obca", "plan", "-", "--json"], input=json.dumps(scene).encode(), capture_output=True, check=True
    )
    return float(json.loads(done.stdout)["stats"]["total_ms"])


def compare(name: str, every: int) -> None:
    ours, theirs = [], []
    for scene in problems(name)[::every]:  # both sides in turn, so that the machine's drift cancels
        program = transcribe(scene, *even_guess(scene))
        theirs.append([solve_in_time(*program, settings) for settings in SETTINGS])
        ours.append(plan_in_new_process(scene))
    mean, median = statistics.mean(ours), statistics.median(ours)
    print(f"{name}: {len(ours)} plans, mean {mean:.1f} ms, median {median:.1f} ms")
    for settings, runs in zip(SETTINGS, zip(*theirs)):
        if solved := [run for run in runs if run]:
            (ms, iterations), (middle, _) = np.mean(solved, axis=0), np.median(solved, axis=0)
            print(
                f"  FATROP from μ = {settings['mu_init']:g}: {len(runs) - len(solved)} failed,",
                f"{iterations:.0f} iterations,",
                f"mean {ms:.1f} ms ({ms / mean:.1f} times), median {middle:.1f} ms ({middle / median:.1f} times)",
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--every", type=int, default=1, help="take only every Nth problem")
    parser.add_argument("--only", choices=EXAMPLES, help="take only this set")
    chosen = parser.parse_args()
    for example in [chosen.only] if chosen.only else EXAMPLES:
        compare(example, chosen.every)
