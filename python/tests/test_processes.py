"""The workers under threads, fork, Ctrl-C and death. The tests read Linux's /proc."""

from __future__ import annotations

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import obca
from obca import _worker

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")

SCENE = obca.example("reverse-parking")
PLANNER = obca.Planner()


def children(pid: int) -> set[int]:
    return {
        int(child) for task in Path(f"/proc/{pid}/task").iterdir() for child in (task / "children").read_text().split()
    }


def ended(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


def eventually(holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + 30
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def pid_of(worker: _worker.Worker) -> int:
    assert worker._process
    return worker._process.pid


def end_of(x: float) -> tuple[int, int]:
    scene = {**SCENE, "goal": {"x": x, "y": 8}}
    return round(obca.plan(scene)["x"][-1]), round(PLANNER.plan(scene)["x"][-1])


def test_threads_get_their_own_answers() -> None:
    with ThreadPoolExecutor(6) as threads:
        assert list(threads.map(end_of, range(10))) == [(x, x) for x in range(10)]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_children_get_their_own_workers(method: str) -> None:
    end_of(1)
    with ThreadPoolExecutor(1) as thread:  # which holds the planner's lock during the fork
        busy = thread.map(end_of, range(10))
        with multiprocessing.get_context(method).Pool(2) as pool:
            assert pool.map_async(end_of, range(6)).get(60) == [(x, x) for x in range(6)]
            assert pool.apply_async(obca.plan, [SCENE]).get(60).state(0)["x"] == -6
        assert list(busy) == [(x, x) for x in range(10)]


def test_a_worker_that_dies_is_replaced() -> None:
    with obca.Planner() as planner:
        first = planner.plan(SCENE)
        os.kill(pid_of(planner._worker), signal.SIGKILL)
        eventually(lambda: not planner._worker.running)
        assert planner.replan(SCENE, first, 0).data["stats"]["warm_started"]

        os.kill(pid_of(planner._worker), signal.SIGSTOP)
        threading.Timer(0.1, os.kill, [pid_of(planner._worker), signal.SIGKILL]).start()
        with pytest.raises(obca.WorkerError, match="ended"):
            planner.plan(SCENE)
        assert planner.plan(SCENE).ok


@pytest.mark.parametrize("many", [False, True])
def test_ctrl_c_stops_the_work(many: bool) -> None:
    planner, before = obca.Planner(), children(os.getpid())
    planner.plan(SCENE)
    os.kill(pid_of(planner._worker), signal.SIGSTOP)  # as if its plan took for ever
    threading.Timer(0.3, signal.pthread_kill, [threading.main_thread().ident, signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        obca.plan_many([SCENE] * 5000, effort="best") if many else planner.plan(SCENE)
    if many:
        planner.close()
    assert children(os.getpid()) == before
    assert planner.plan({**SCENE, "goal": {"x": 3, "y": 8}})["x"][-1] == pytest.approx(3)


def test_dropping_a_planner_ends_its_process() -> None:
    planner = obca.Planner()
    planner.plan(SCENE)
    pid = pid_of(planner._worker)
    del planner
    assert not Path(f"/proc/{pid}").exists()


@pytest.mark.parametrize("ending", ["pass", "os._exit(0)", "os.kill(os.getpid(), 9)"])
def test_no_process_outlives_python_or_waits_for_its_forked_child(ending: str) -> None:
    source = f"""if True:
        import obca, os, sys
        planner = obca.Planner()
        planner.plan(obca.example("reverse-parking"))
        if os.fork() == 0:
            sys.stdin.read()
            os._exit(0)
        print(planner._worker._process.pid, obca._worker._idle[0]._process.pid, flush=True)
        {ending}
    """
    with subprocess.Popen([sys.executable, "-c", source], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as python:
        assert python.stdout
        workers = [int(pid) for pid in python.stdout.readline().split()]
        assert len(workers) == 2
        eventually(lambda: all(map(ended, workers)))
