"""Scenes: reading them, and fixing them as they are for a request."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, NamedTuple, Union

from . import _worker
from ._encoding import encode
from ._errors import InputError, warn

Scene = dict[str, Any]
"""The keys of a scenario file. A NumPy array may stand for any list."""

Path = Union[str, "os.PathLike[str]"]
SceneOrPath = Union[Mapping[str, Any], Path]


def load(path: Path) -> Scene:
    """Reads and validates a scenario file or a TPCAP case. The files that it names are read into it."""
    answer = _worker.ask({"op": "load", "name": os.path.abspath(path)}).data
    warn(answer["warnings"])
    return dict(answer["scenario"])


def example(name: str) -> Scene:
    """A built-in scene, such as reverse-parking."""
    return dict(_worker.ask({"op": "example", "name": name}).data["scenario"])


def examples() -> list[str]:
    """The names of the built-in scenes."""
    return list(_worker.ask({"op": "examples"}).data["names"])


class Snapshot(NamedTuple):
    """A scene as it was when asked about, so that the caller may go on to change it."""

    whole: bytes
    bare: bytes  # without the bulk, which sampling has no use for
    folder: str  # from which the files that it names are found

    @classmethod
    def of(cls, scene: SceneOrPath) -> Snapshot:
        if isinstance(scene, (str, os.PathLike)):
            scene = _worker.ask({"op": "load", "name": os.path.abspath(scene)}).data["scenario"]
        if not isinstance(scene, Mapping):
            raise InputError(f"expected a scene as a dict or a file's path, but found a {type(scene).__name__}")
        bare = {key: value for key, value in scene.items() if key not in ("obstacles", "map")}
        return cls(encode(scene), encode(bare), os.getcwd())
