"""What a plan and a check give."""

from __future__ import annotations

import base64
import os
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _worker
from ._encoding import encode, seconds
from ._errors import InputError
from ._scenes import Path, Snapshot

Array = NDArray[np.float64]
Status = Literal["ok", "failed", "tight", "colliding"]
Reason = Literal["start_blocked", "goal_blocked", "via_blocked", "no_way", "undecided", "timeout", "cancelled"]
PictureFormat = Literal["svg", "png", "gif"]


def _table(rows: list[Any] | None, *columns: int) -> Array:
    table = np.array(rows or [], dtype=np.float64)
    table = table.reshape(len(table), *columns)
    table.flags.writeable = False  # sampling and replanning would not see a change
    return table


def _times(t: ArrayLike) -> Array:
    times = np.asarray(t, dtype=np.float64)
    if not np.isfinite(times).all():
        raise InputError("a time is not a finite number")
    return times


class Trajectory:
    """N+1 times, N+1 rows of states and N rows of inputs. Each input is held until the next time."""

    def __init__(self, data: dict[str, Any], state_names: Sequence[str], input_names: Sequence[str]) -> None:
        self.state_names: tuple[str, ...] = tuple(state_names)
        self.input_names: tuple[str, ...] = tuple(input_names)
        self.t: Array = _table(data.get("t"))
        self.states: Array = _table(data.get("states"), len(state_names))
        self.inputs: Array = _table(data.get("inputs"), len(input_names))
        self.accelerations: Array = _table(data.get("accelerations"), 3)
        """After resample, for a vehicle in space: the acceleration at each time. Otherwise it has no rows."""

    def __getitem__(self, name: str) -> Array:
        """The column of a state or an input, or t."""
        if name in self.state_names:
            return self.states[:, self.state_names.index(name)]
        if name in self.input_names:
            return self.inputs[:, self.input_names.index(name)]
        if name == "t":
            return self.t
        raise KeyError(f"no column {name!r}: there are {', '.join(('t', *self.state_names, *self.input_names))}")

    def __contains__(self, name: str) -> bool:
        return name in ("t", *self.state_names, *self.input_names)


class _Verdict:
    """What a result and a report share."""

    def __init__(self, data: dict[str, Any], scene: Snapshot, motion: bytes, request: dict[str, Any]) -> None:
        self.data: dict[str, Any] = data
        """Every key, as in the JSON file."""
        self.status: Status = data["status"]
        self.message: str = data.get("message", "")
        """Why the status is not ok."""
        self.min_clearance: float | None = data.get("min_clearance")
        """A lower bound on the signed distance to any obstacle, over the whole motion."""
        self._scene, self._motion, self._request = scene, motion, {**request, "folder": scene.folder}

    @property
    def ok(self) -> bool:
        """Whether the motion is verified to keep the margin and the limits at every instant."""
        return self.status == "ok"

    def __bool__(self) -> bool:
        return self.ok

    def _write(self, **header: object) -> dict[str, Any]:
        return _worker.ask({**self._request, **header}, self._scene.whole, self._motion).data

    def picture(self, format: PictureFormat = "svg") -> bytes:
        """The content of a picture's file."""
        return base64.b64decode(self._write(format=format)["content"])

    def _repr_png_(self) -> bytes:
        return self.picture("png")

    def __repr__(self) -> str:
        return f"<obca.{type(self).__name__} {self.status}{self.message and ': '}{self.message}>"


class Report(_Verdict):
    """The outcome of a check. It is true if ok."""

    @property
    def violations(self) -> list[dict[str, Any]]:
        """The worst breach of each rule but clearance."""
        return list(self.data.get("violations", []))

    def save(self, path: Path) -> None:
        """Writes .json, or draws .svg, .png or .gif."""
        self._write(save=os.path.abspath(path))


class Result(_Verdict, Trajectory):
    """The outcome of a plan. It is true if ok. A failed one has no rows."""

    def __init__(self, answer: _worker.Answer, scene: Snapshot, member: int | None = None) -> None:
        data = answer.data if member is None else answer.data["vehicles"][member]
        _Verdict.__init__(self, data, scene, answer.text, {"op": "write", "member": member})
        Trajectory.__init__(self, data, data.get("state_names") or (), data.get("input_names") or ())
        self.reason: Reason | None = data.get("reason")
        """Why the plan failed, or None if it did not. Later versions may add more."""
        self.duration: float = data.get("duration", 0.0)
        self.cost: float = data.get("cost", 0.0)
        self.vehicles: dict[str, Result] = {
            part["name"]: Result(answer, scene, index) for index, part in enumerate(data.get("vehicles", ()))
        }
        """For a fleet, each vehicle's own result, by name and in order. The whole then has no rows."""

    @property
    def braking(self) -> Result | None:
        """After a failed replan, a verified way to stop. Its status is still failed: it does not reach the goal."""
        if not (stop := self.data.get("braking")):
            return None
        data = {**self.data, **stop, "duration": stop["t"][-1], "braking": None}
        return Result(_worker.Answer(encode(data), data), self._scene)

    def _sample(self, **header: object) -> Trajectory:
        rows = _worker.ask({**self._request, "op": "sample", **header}, self._scene.bare, self._motion).data
        return Trajectory(rows, self.state_names, self.input_names)

    def sample(self, t: ArrayLike) -> tuple[Array, Array]:
        """The state and the input at a time, or a row of each for several times, by the true dynamics."""
        times = _times(t)
        rows = self._sample(times=times.ravel().tolist())
        states = rows.states.reshape(*times.shape, len(self.state_names))
        return states.copy(), rows.inputs.reshape(*times.shape, len(self.input_names)).copy()

    def acceleration(self, t: ArrayLike) -> Array:
        """The reference point's along x, y and z, without gravity, at a time or in a row for each of several."""
        times = _times(t)
        rows = self._sample(times=times.ravel().tolist(), accelerations=True)
        return rows.accelerations.reshape(*times.shape, 3).copy()

    def state(self, t: float) -> dict[str, float]:
        """The state at a time, by name, as a scene's start takes it."""
        return dict(zip(self.state_names, self.sample(t)[0].tolist()))

    def resample(self, step: float) -> Trajectory:
        """Samples at every step, in seconds, and at the end."""
        return self._sample(step=seconds(step))

    def save(self, path: Path, sample: float = 0) -> None:
        """Writes .json or .csv, or draws .svg, .png or .gif. A CSV has a row for each knot, or for each sample."""
        self._write(save=os.path.abspath(path), step=seconds(sample))
