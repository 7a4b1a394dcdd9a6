"""A whole plan against FATROP's solve alone, on the paper's 204 problems. It needs `pip install casadi`.

FATROP gets our guess and multipliers that fit it, in the paper's distance form and in a leaner one. It is run from
several first barrier parameters, and the best for each set and form counts. The time of its function evaluations is
left out, and so are the runs that fail. The BLASFEO in CasADi's wheel has no vector instructions, so give another.
"""

from __future__ import annotations

import argparse
import ctypes
import itertools
import json
import math
import multiprocessing
import os
import subprocess
from collections.abc import Iterator
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from paper_program import Array, Scene, transcribe

import obca

SETTINGS = {"tol": 1e-3, "max_iter": 500, "print_level": 0}
BARRIERS = [1e-1, 1e-2, 1e-3, 1e-4]
TIME_LIMIT = 10  # seconds for a run, after which it has failed
EXAMPLES = {
    "reverse-parking": "Reverse parking",
    "parallel-parking": "Parallel parking",
    "quadcopter-window": "Quadcopter",
}
FORMS = {"The paper's form": False, "The lean form": True}
SECONDS_PER_KNOT, METRES_PER_KNOT = 0.4, 0.1  # as with --as-published
LEAN_METRES_PER_KNOT = 0.3  # about as in our own flights
BLASFEO = "libblasfeo.so.0"  # the name by which FATROP asks for it
TIMES = "\N{MULTIPLICATION SIGN}"


class Run(NamedTuple):
    ms: float
    iterations: float


def problems(name: str) -> list[Scene]:
    scene = obca.example(name)
    if name == "quadcopter-window":
        goals = itertools.product(range(1, 5), range(1, 10))
        return [{**scene, "goal": {**scene["goal"], "y": y, "z": z}} for z, y in goals]
    starts = itertools.product((6.5, 7.5, 8.5, 9.5), range(-10, 11))
    return [{**scene, "start": {**scene["start"], "x": x, "y": y}} for y, x in starts]


def even_guess(scene: Scene, guess: dict[str, Any], lean: bool) -> tuple[float, Array, Array]:
    """The guess that led to our plan, with even knots: their step, the states and the inputs."""
    t, states, inputs = (np.array(guess[key]) for key in ("t", "states", "inputs"))
    knots = t[-1] / SECONDS_PER_KNOT
    if scene["vehicle"]["model"] == "quadcopter":
        metres = np.abs(np.diff(states[:, :3], axis=0)).max(axis=1).sum()
        knots = metres / (LEAN_METRES_PER_KNOT if lean else METRES_PER_KNOT)
    times, step = np.linspace(0, t[-1], math.ceil(knots) + 1, retstep=True)
    spent = np.vstack([0 * inputs[0], np.cumsum(inputs * np.diff(t)[:, None], axis=0)])
    even_states, even_spent = (np.array([np.interp(times, t, c) for c in rows.T]).T for rows in (states, spent))
    return float(step), even_states, np.diff(even_spent, axis=0) / step


def solvers(program: dict[str, Any], arguments: dict[str, Any], barriers: list[float]) -> Iterator[Any]:
    """One for each first barrier parameter. They share the derivatives, which take far longer to make than a solve."""
    equality = [low == high for low, high in zip(arguments["lbg"], arguments["ubg"])]
    options = {"structure_detection": "auto", "equality": equality, "print_time": False}
    for barrier in barriers:
        solver = ca.nlpsol("peer", "fatrop", program, {**options, "fatrop": {**SETTINGS, "mu_init": barrier}})
        options["cache"] = {name: solver.get_function(name) for name in solver.get_function()}
        yield solver


def solve(solver: Any, arguments: dict[str, Any]) -> Run | None:
    """Returns None if FATROP fails."""
    solver(**arguments)
    stats = solver.stats()
    evaluating = sum(seconds for key, seconds in stats["fatrop"].items() if key.startswith("eval_") and "time" in key)
    return Run(1e3 * (stats["fatrop"]["time_total"] - evaluating), stats["iter_count"]) if stats["success"] else None


def solve_in_time(solver: Any, arguments: dict[str, Any]) -> Run | None:
    """Solves in a child process, since FATROP can loop for ever within one iteration. The first solve there only
    brings the memory in: after a fork, each page that is written is copied first."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(
        target=lambda: sender.send(solve(solver, arguments) and solve(solver, arguments))
    )
    child.start()
    outcome: Run | None = receiver.recv() if receiver.poll(TIME_LIMIT) else None
    child.kill()
    child.join()
    return outcome


def plan_in_new_process(scene: Scene) -> float:
    done = subprocess.run(
        ["obca", "plan", "-", "--json"], input=json.dumps(scene).encode(), capture_output=True, check=True
    )
    return float(json.loads(done.stdout)["stats"]["total_ms"])


def load_blasfeo(path: str | None) -> str:
    """Loads that library in place of CasADi's, and returns the vector instructions of the one in use."""
    if path:
        ctypes.CDLL(os.path.abspath(path), ctypes.RTLD_GLOBAL)
    ca.load_nlpsol("fatrop")
    names = ctypes.create_string_buffer(256)
    ctypes.CDLL(BLASFEO, os.RTLD_NOLOAD).blasfeo_processor_library_string(names)
    return names.value.decode().strip()


def against(ours: list[float], by_barrier: dict[float, list[Run | None]]) -> dict[str, str]:
    """The cells for FATROP's best first barrier parameter: that with the fewest failures, and then the least mean."""
    solved = {barrier: [run for run in runs if run] for barrier, runs in by_barrier.items()}
    barrier = min(solved, key=lambda b: (-len(solved[b]), sum(run.ms for run in solved[b])))
    runs = solved[barrier]
    cells = {"its best first barrier parameter, and the runs that failed": f"{barrier:g}, {len(ours) - len(runs)}"}
    if runs:
        (mean, iterations), (median, _) = np.mean(runs, axis=0), np.median(runs, axis=0)
        cells["its solve: mean, median (iterations)"] = f"{mean:.1f}, {median:.1f} ({iterations:.0f})"
        cells["ratio of the means, of the medians"] = (
            f"{mean / np.mean(ours):.1f}{TIMES}, {median / np.median(ours):.1f}{TIMES}"
        )
    return cells


def compare(name: str, every: int, barriers: list[float]) -> dict[str, str]:
    """Returns a set's column of the table."""
    ours = []
    theirs: dict[str, dict[float, list[Run | None]]] = {form: {barrier: [] for barrier in barriers} for form in FORMS}
    for scene in problems(name)[::every]:  # both sides in turn, so that the machine's drift cancels
        guess = obca.plan(scene, explain=True).data["guess"]
        for form, lean in FORMS.items():
            program, arguments = transcribe(scene, *even_guess(scene, guess, lean), lean)
            for barrier, solver in zip(barriers, solvers(program, arguments, barriers)):
                theirs[form][barrier].append(solve_in_time(solver, arguments))
        ours.append(plan_in_new_process(scene))
    column = {"Problems": str(len(ours)), "Our plan: mean, median": f"{np.mean(ours):.1f}, {np.median(ours):.1f}"}
    for form, by_barrier in theirs.items():
        column.update({f"{form}, {row}": cell for row, cell in against(ours, by_barrier).items()})
    return column


def print_table(columns: dict[str, dict[str, str]]) -> None:
    rows = [["", *columns], ["---"] * (1 + len(columns))]
    for row in dict.fromkeys(row for column in columns.values() for row in column):
        rows.append([row, *(column.get(row, "") for column in columns.values())])
    for cells in rows:
        print("|", " | ".join(cells), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--blasfeo", metavar="FILE", help="a libblasfeo.so with vector instructions")
    parser.add_argument("--allow-generic", action="store_true", help="run even with a BLASFEO that has none")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth problem")
    parser.add_argument("--only", choices=EXAMPLES, help="take only this set")
    parser.add_argument(
        "--barriers", type=float, nargs="+", default=BARRIERS, help="the first barrier parameters to try"
    )
    chosen = parser.parse_args()
    if chosen.every < 1:
        parser.error("--every must be at least 1")
    vectors = load_blasfeo(chosen.blasfeo)
    if not vectors and not chosen.allow_generic:
        parser.error("this BLASFEO has no vector instructions, which handicaps FATROP: give another with --blasfeo")
    vectors = vectors or "no vector instructions, so the ratios flatter us"
    print(f"CasADi {ca.__version__}, whose BLASFEO has {vectors}. Times are in ms.\n")
    names = [chosen.only] if chosen.only else list(EXAMPLES)
    print_table({EXAMPLES[name]: compare(name, chosen.every, chosen.barriers) for name in names})


if __name__ == "__main__":
    main()
