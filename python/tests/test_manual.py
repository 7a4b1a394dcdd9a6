"""The manual's Python, the example, and the recorded names."""

from __future__ import annotations

import inspect
import os
import re
import runpy
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

import obca

ROOT = Path(__file__).parents[2]
PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if "```python" in page.read_text()]


def save_tutorial_files(text: str) -> None:
    """The reader's scene, and a depot with a wall across the way."""
    Path("scene.yaml").write_text(re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)[0])
    pixels = np.full((60, 100), 254, dtype=np.uint8)
    pixels[20:, 45] = 0
    Path("depot.pgm").write_bytes(b"P5 100 60 255\n" + pixels.tobytes())
    Path("depot.yaml").write_text(
        "{image: depot.pgm, resolution: 0.25, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.25}"
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_snippets_run_in_order(page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    if page.name == "tutorial.md":
        save_tutorial_files(page.read_text())
    names: dict[str, object] = {}
    for snippet in re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL):
        exec(snippet, names)
        assert all(value.ok for value in names.values() if isinstance(value, (obca.Result, obca.Report))), snippet


def test_a_robot_drives_through_irsim_by_its_laser() -> None:
    pytest.importorskip("irsim")
    example = runpy.run_path(str(ROOT / "examples/irsim/drive.py"))
    world = example["make"](headless=True)
    assert example["drive"](world).status == "arrived"
    assert not world.robot.collision
    np.testing.assert_allclose(world.get_robot_state().ravel()[:3], [9, 9, 1.57], atol=0.1)


def features(name: str, value: object) -> Iterator[str]:
    """A name, the places of its parameters, and its members."""
    yield name
    if inspect.isfunction(value):
        for place, parameter in enumerate(inspect.signature(value).parameters.values()):
            yield f"{name}({parameter.name}) is parameter {place}"
            if parameter.default is not parameter.empty:
                yield f"{name}({parameter.name}) defaults to {parameter.default!r}"
    elif isinstance(value, type) and value is not obca.Scene:
        for base in value.__mro__:
            if base.__module__.startswith("obca"):
                members = {*vars(base), *getattr(base, "__annotations__", ())}
                if inspect.isfunction(made := vars(base).get("__init__")) and made.__code__.co_filename.endswith(".py"):
                    members |= set(re.findall(r"self\.([a-z]\w*)(?::| =)", inspect.getsource(made)))
                for member in members:
                    if not member.startswith("_") or (member == "__init__" and value in (obca.Driver, obca.Planner)):
                        yield from features(f"{name}.{member}", getattr(value, member, None))


def test_the_package_keeps_its_names() -> None:
    record = ROOT / "api/python.txt"
    found = {feature for name in obca.__all__ for feature in features(f"obca.{name}", getattr(obca, name))}
    recorded = set(record.read_text().splitlines())
    assert not recorded - found, "this change would break programs"
    if os.environ.get("OBCA_RECORD") == "1":
        record.write_text("".join(f"{feature}\n" for feature in sorted(found)))
    else:
        assert not found - recorded, "to promise these for ever, run the test with OBCA_RECORD=1"
