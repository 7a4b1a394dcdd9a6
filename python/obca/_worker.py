"""The obca program as a child process, which answers one request at a time.

Go's runtime does not survive a fork, so it is kept out of this process. A worker ends when its input does, and so
with its parent, however that dies.
"""

from __future__ import annotations

import contextlib
import functools
import json
import os
import subprocess
import threading
import weakref
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from ._encoding import encode
from ._errors import InputError, WorkerError

_CHUNK = 1 << 16  # bytes


@functools.cache
def program() -> str:
    """The path of the program that was installed with this package, or $OBCA_PROGRAM."""
    if given := os.environ.get("OBCA_PROGRAM"):
        return given
    name, packages = "obca.exe" if os.name == "nt" else "obca", Path(__file__).parent.parent
    places = [packages / "bin" / name]  # after pip install --target
    for package in metadata.distributions(name="obca", path=[str(packages)]):
        places += [Path(str(file.locate())) for file in package.files or () if file.name == name]
    for place in places:
        if place.is_file():
            return str(place.resolve())
    raise WorkerError("the obca program was not found: install this package with pip, or set OBCA_PROGRAM")


class Answer(NamedTuple):
    text: bytes
    data: dict[str, Any]


class Worker:
    """Starts its process when first asked, and again after that has ended. Threads take turns."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self._process: subprocess.Popen[bytes] | None = None
        _workers.add(self)

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def ask(self, header: dict[str, Any], scenario: bytes = b"", data: bytes = b"", restart: bool = True) -> Answer:
        request = b"\n".join([encode(header), scenario, data, b""])
        with self.lock:
            try:
                if restart and not self.running:
                    self._start()
                text = self._exchange(request)
            except BaseException:  # as at Ctrl-C: the work must stop, and its answer must not pass for the next
                self.close()
                raise
        answer = json.loads(text)
        if "error" in answer:
            raise InputError(answer["error"], answer.get("path", ""), answer.get("line", 0))
        return Answer(text, answer)

    def _start(self) -> None:
        self.close()
        with _starting:
            try:
                # In a group of its own, it leaves a terminal's Ctrl-C to Python.
                process = subprocess.Popen(
                    [program(), "python-worker"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    bufsize=0,
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            except OSError as error:
                raise WorkerError(f"the obca program cannot be started: {error}") from error
            self._process, self._end = process, weakref.finalize(self, _end, process)

    def _exchange(self, request: bytes) -> bytes:
        process = self._process
        if not (process and process.stdin and process.stdout):
            raise WorkerError("the obca program is not running")
        with contextlib.suppress(OSError):  # a broken pipe shows as the end of the answer
            unsent = memoryview(request)
            while unsent:
                unsent = unsent[process.stdin.write(unsent) :]
        chunks = [b""]
        while not chunks[-1].endswith(b"\n"):
            chunks.append(process.stdout.read(_CHUNK))
            if not chunks[-1]:
                raise WorkerError(f"the obca program ended with code {process.wait()} before it answered")
        return b"".join(chunks)[:-1]

    def interrupt(self) -> None:
        """Ends the work that another thread is waiting for."""
        if process := self._process:
            process.kill()

    def close(self) -> None:
        with self.lock:
            if self._process is not None:
                self._process = None
                self._end()

    def disown(self) -> None:
        """Lets go of a process that is the parent's, after a fork."""
        self.lock = threading.RLock()
        if self._process is not None:
            self._process.returncode = 0  # so it is neither signalled nor waited for
            self.close()


def _end(process: subprocess.Popen[bytes]) -> None:
    if process.returncode is None:
        process.kill()
        process.wait()
    for pipe in (process.stdin, process.stdout):
        if pipe:
            pipe.close()


_workers: weakref.WeakSet[Worker] = weakref.WeakSet()
_idle: list[Worker] = []
# A fork waits for a start, or the child would hold pipes that it knows nothing of.
_starting = threading.Lock()


def ask(header: dict[str, Any], scenario: bytes = b"", data: bytes = b"") -> Answer:
    """Asks any idle worker, or a new one."""
    try:
        worker = _idle.pop()
    except IndexError:
        worker = Worker()
    try:
        return worker.ask(header, scenario, data)
    finally:
        if len(_idle) < (os.cpu_count() or 1):
            _idle.append(worker)
        else:
            worker.close()


def _after_fork() -> None:
    _starting.release()
    for worker in list(_workers):
        worker.disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_starting.acquire, after_in_parent=_starting.release, after_in_child=_after_fork)
