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
    warnings: tuple[str, ...] = ()  # of reading its file, which the inline scene may no longer give

    def warn(self, answer: dict[str, Any]) -> None:
        """Adds its own warnings to an answer's, and issues them all."""
        if self.warnings:
            answer["warnings"] = list(dict.fromkeys([*self.warnings, *(answer.get("warnings") or ())]))
        warn(answer.get("warnings"))

    @classmethod
    def of(cls, scene: SceneOrPath) -> Snapshot:
        warnings = ()
        if isinstance(scene, (str, os.PathLike)):
            loaded = _worker.ask({"op": "load", "name": os.path.abspath(scene)}).data
            scene, warnings = loaded["scenario"], loaded["warnings"] or ()
        if not isinstance(scene, Mapping):
            raise InputError(f"expected a scene as a dict or a file's path, but found a {type(scene).__name__}")
        bare = {key: value for key, value in scene.items() if key not in ("obstacles", "map")}
        return cls(encode(scene), encode(bare), os.getcwd(), tuple(warnings))
