"""Planning and checking."""

from __future__ import annotations

import os
import queue
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from . import _worker
from ._encoding import encode, seconds
from ._errors import InputError
from ._results import Report, Result, Trajectory
from ._scenes import Path, SceneOrPath, Snapshot

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack


class Options(TypedDict, total=False):
    """The flags of obca plan."""

    effort: Literal["fast", "balanced", "best"]
    timeout: float
    least_intrusive: bool
    duration: float
    formulation: Literal["auto", "distance", "signed-distance"]
    race: bool
    as_published: bool
    explain: bool
    workers: int


def _header(op: str, scene: Snapshot, options: Options) -> dict[str, Any]:
    return {"op": op, "folder": scene.folder, "options": encode(options).decode()}


def _result(answer: _worker.Answer, scene: Snapshot) -> Result:
    scene.warn(answer.data)
    return Result(answer, scene)


def plan(scene: SceneOrPath, **options: Unpack[Options]) -> Result:
    """Plans a verified trajectory. A plan that fails is still a result, whose message says why."""
    snapshot = Snapshot.of(scene)
    return _result(_worker.ask(_header("plan", snapshot, options), snapshot.whole), snapshot)


def plan_many(scenes: Iterable[SceneOrPath], jobs: int | None = None, **options: Unpack[Options]) -> list[Result]:
    """Plans the scenes side by side, by default one on each core, and returns the results in order."""
    if jobs is not None and jobs < 1:
        raise InputError(f"jobs is {jobs}: it must be at least 1")
    snapshots = [Snapshot.of(scene) for scene in scenes]
    workers = [_worker.Worker() for _ in range(jobs or os.cpu_count() or 1)]
    idle: queue.LifoQueue[_worker.Worker] = queue.LifoQueue()
    for worker in workers:
        idle.put(worker)
    options.setdefault("workers", 1)

    def ask(index: int, snapshot: Snapshot) -> _worker.Answer:
        worker = idle.get()
        try:
            return worker.ask(_header("plan", snapshot, options), snapshot.whole)
        except InputError as error:
            raise InputError(f"scene {index}: {error}", error.path) from None
        finally:
            idle.put(worker)

    threads, tasks = ThreadPoolExecutor(len(workers)), []
    try:
        for index, snapshot in enumerate(snapshots):
            tasks.append(threads.submit(ask, index, snapshot))
        answers = [task.result() for task in tasks]
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        while wait([task for task in tasks if task.running()], timeout=0.01).not_done:  # after Ctrl-C or an error
            for worker in workers:
                worker.interrupt()
        for worker in workers:
            worker.close()
    return list(map(_result, answers, snapshots))


class Planner:
    """Plans again and again, and keeps the compiled vehicle, the map and its last solution."""

    def __init__(self, **options: Unpack[Options]) -> None:
        self._options, self._worker = options, _worker.Worker()

    def plan(self, scene: SceneOrPath) -> Result:
        """Like the function plan."""
        snapshot = Snapshot.of(scene)
        return _result(self._worker.ask(_header("plan", snapshot, self._options), snapshot.whole), snapshot)

    def replan(self, scene: SceneOrPath, last: Result | None, elapsed: float) -> Result:
        """Plans for a vehicle that has followed the last result for the elapsed seconds.

        The scene is as it is now: its start is the present state, and its obstacles' times count from now. If the
        plan fails, its braking is a verified way to stop, or its message says that even braking collides.
        """
        snapshot = Snapshot.of(scene)
        header = {**_header("replan", snapshot, self._options), "elapsed": seconds(elapsed)}
        return _result(self._worker.ask(header, snapshot.whole, b"" if last is None else last._motion), snapshot)

    def close(self) -> None:
        """Ends its process, as dropping it does."""
        self._worker.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        return {"options": self._options}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._options, self._worker = state["options"], _worker.Worker()


def check(scene: SceneOrPath, trajectory: Trajectory | Mapping[str, Any] | Path) -> Report:
    """Verifies anyone's trajectory at every instant.

    It is a result, a JSON or CSV file, or a dict with states and optionally t, inputs and state_names. Without every
    state and input, as for rows of x, y and yaw, the poses alone are judged.
    """
    snapshot, motion = Snapshot.of(scene), b""
    request = {"op": "check", "folder": snapshot.folder}
    if isinstance(trajectory, (str, os.PathLike)):
        request["name"] = os.path.abspath(trajectory)
    elif isinstance(trajectory, Result):
        motion = encode(trajectory.data)
    elif isinstance(trajectory, Trajectory):  # of samples, between which the inputs may change
        motion = encode({"t": trajectory.t, "states": trajectory.states, "state_names": trajectory.state_names})
    elif isinstance(trajectory, Mapping):
        motion = encode(trajectory)
    else:
        raise InputError(f"expected a result, a dict with states or a path, but found a {type(trajectory).__name__}")
    answer = _worker.ask(request, snapshot.whole, motion)
    snapshot.warn(answer.data)
    return Report(answer.data, snapshot, motion, request)
