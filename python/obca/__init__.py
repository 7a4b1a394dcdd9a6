"""Quick, verified, collision-free manoeuvres in tight spaces.

    result = obca.plan(obca.example("reverse-parking"))
    result.save("plan.svg")

A scene is a plain dict with the keys of a scenario file. The planning, the validation and the messages are
those of the obca program, which runs as a child process.
"""

from ._driver import Command, Driver
from ._errors import Error, InputError, InputWarning, WorkerError
from ._planning import Options, Planner, check, plan, plan_many
from ._results import Reason, Report, Result, Trajectory
from ._scenes import Scene, example, examples, load

__all__ = [
    "Command",
    "Driver",
    "Error",
    "InputError",
    "InputWarning",
    "Options",
    "Planner",
    "Reason",
    "Report",
    "Result",
    "Scene",
    "Trajectory",
    "WorkerError",
    "check",
    "example",
    "examples",
    "load",
    "plan",
    "plan_many",
]
