"""Driving a vehicle in a closed loop."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from . import _worker
from ._encoding import encode
from ._errors import WorkerError
from ._results import Reason, Trajectory
from ._scenes import SceneOrPath, Snapshot

if TYPE_CHECKING:
    from typing_extensions import Self


@dataclass(frozen=True)
class Command:
    """The answer to a measurement."""

    status: Literal["driving", "stopping", "waiting", "arrived"]
    input: dict[str, float]
    """To take effect at the measurement's time plus the delay, for one period, whatever the status."""
    estimate: dict[str, float]
    """The filtered state at the measurement's time."""
    message: str
    """Why the vehicle is stopping or waiting."""
    warnings: tuple[str, ...]
    """What was wrong with the measurement. These are not raised, so that a loop goes on."""
    plan: Trajectory | None
    """The manoeuvre, in the step that takes it up."""
    reason: Reason | None = None
    """Why planning failed, while that is what the message says."""


class Driver:
    """Drives a vehicle on the ground to the scene's goal, with feedback.

    period is the time between steps, and delay that from a measurement until its input takes effect. noise has the
    standard deviation of each state's measurement. With lockstep a step waits for planning, so that a simulation
    repeats exactly.
    """

    def __init__(
        self,
        scene: SceneOrPath,
        period: float,
        delay: float = 0,
        noise: Mapping[str, float] | None = None,
        lockstep: bool = False,
    ) -> None:
        snapshot, self._worker = Snapshot.of(scene), _worker.Worker()
        options = encode({"period": period, "delay": delay, "noise": noise, "lockstep": bool(lockstep)}).decode()
        try:
            answer = self._worker.ask({"op": "drive", "folder": snapshot.folder, "options": options}, snapshot.whole)
            snapshot.warn(answer.data)
        except BaseException:
            self.close()
            raise
        self.reserves: dict[str, float] = answer.data["reserves"]
        """The margin and the share of the limits that it holds back, and the goal's tolerance."""

    def step(self, t: float, state: Mapping[str, float | None], **changes: object) -> Command:
        """Gives the next input for the state as measured at t. Call it once in each period.

        changes replace keys of the scene, such as obstacles, map or goal. Their times count from t.
        """
        if not self._worker.running:
            raise WorkerError("the driver is closed, interrupted, or another process's: stop, and make a new one")
        line = encode({"t": t, "state": state, **changes})
        answer = self._worker.ask({"op": "step"}, data=line, restart=False).data
        plan = answer.get("plan")
        return Command(
            answer["status"],
            answer["input"],
            answer["estimate"],
            answer.get("message", ""),
            tuple(answer.get("warnings", ())),
            plan and Trajectory(plan, plan["state_names"], plan["input_names"]),
            answer.get("reason"),
        )

    def close(self) -> None:
        """Ends its process, as dropping it does. It does not stop the vehicle."""
        self._worker.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
