from __future__ import annotations

import array
import json
import pickle
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import obca


def room(**keys: object) -> obca.Scene:
    limits = {"speed": 1, "accel": 1, "yaw_rate": 2, "yaw_accel": 3}
    vehicle = {"model": "diffdrive", "shape": {"circle": {"radius": 0.2}}, "limits": limits}
    return {"vehicle": vehicle, "start": {"x": 0.5, "y": 0.5}, "goal": {"x": 3.5, "y": np.float32(0.5)}, **keys}


def program(*arguments: object) -> str:
    command = [sys.executable, "-m", "obca", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize("name", obca.examples())
def test_each_example_plans_as_the_program_does(name: str, tmp_path: Path) -> None:
    file = tmp_path / "scene.yaml"
    file.write_text(program("example", name))
    assert obca.load(file) == obca.example(name)
    result, expected = obca.plan(obca.example(name)), json.loads(program("plan", file, "--json"))
    for part, own in zip(result.vehicles.values() or [result], expected.get("vehicles", [expected])):
        assert {**part.data, "stats": None} == {**own, "stats": None}
    assert obca.check(file, result).ok


def test_a_result_has_columns_and_samples() -> None:
    result = obca.plan(obca.example("reverse-parking"), effort="fast")
    assert result.states.shape == (len(result.t), 5)
    assert result["accel"].shape == (len(result.t) - 1,)
    with pytest.raises(KeyError, match="steer_rate"):
        result["sped"]
    np.testing.assert_allclose(result.sample(result.t)[0], result.states)
    state, held = result.sample(result.t[1] / 2)
    assert state[3] == pytest.approx(held[0] * result.t[1] / 2)
    assert result.sample([])[0].shape == (0, 5)
    samples = result.resample(0.1)
    assert samples["x"][10] == pytest.approx(result.state(1)["x"])
    assert obca.check(obca.example("reverse-parking"), result.resample(0.02)).ok
    assert pickle.loads(pickle.dumps(result)).state(1) == result.state(1)


def test_a_result_is_saved_and_drawn_with_the_scene_as_it_was(tmp_path: Path) -> None:
    scene = obca.example("reverse-parking")
    result = obca.plan(scene)
    scene.clear()
    for name, start in {"a.json": b"{", "a.csv": b"t,", "a.svg": b"<", "a.png": b"\x89PNG"}.items():
        result.save(tmp_path / name, sample=0.1)
        assert (tmp_path / name).read_bytes().startswith(start)
    assert result._repr_png_() == (tmp_path / "a.png").read_bytes()
    assert obca.check(obca.example("reverse-parking"), tmp_path / "a.json").ok
    for bad in ("a.doc", "nowhere/a.svg"):
        with pytest.raises(obca.InputError, match="cannot write"):
            result.save(tmp_path / bad)


def grid(**cells: object) -> dict[str, Any]:
    return {"map": {"grid": {"resolution": 0.1, **cells}}}


WALL = np.zeros((30, 40), dtype=bool)
WALL[:20, 20] = True
SCAN = np.column_stack([np.full(400, 2.0), np.linspace(-2, 2, 400) - 1e-3])
OUTLINE = np.column_stack([2 + 0.1 * np.cos(np.arange(300) / 48), -1 + 3 * np.sin(np.arange(300) / 48)])
BOUNDS = {"min": np.zeros(2), "max": (4, 3)}


@pytest.mark.parametrize(
    "keys",
    [
        grid(occupancy=WALL),
        grid(costs=WALL),
        grid(occupancy=-WALL.astype(int)),
        grid(occupancy=np.asfortranarray(100.0 * WALL)),
        grid(occupancy=array.array("b", (100 * WALL).ravel().tolist()), width=40),
        grid(costs=(254 * WALL).astype(">u2")),
        {"obstacles": [{"cloud": {"points": np.vstack([SCAN, [np.nan, 0]]).astype("f4")}}], "bounds": BOUNDS},
        {"obstacles": [{"cloud": {"points": SCAN[::10]}}], "bounds": BOUNDS},
        {"obstacles": [{"polygon": OUTLINE}], "bounds": BOUNDS},
    ],
)
def test_arrays_are_obstacles(keys: dict[str, Any]) -> None:
    result = obca.plan(room(**keys))
    assert result.ok
    assert 2.15 < result["y"].max() < 2.6


def test_a_file_that_a_scene_names_is_found_from_the_working_directory(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    obca.examples()  # so that the worker has started elsewhere
    monkeypatch.chdir(tmp_path)
    header = "ply\nformat ascii 1.0\nelement vertex 1\n" + "".join(f"property float {axis}\n" for axis in "xyz")
    Path("post.ply").write_text(header + "end_header\n3.5 0.5 0\n")
    assert "the goal overlaps" in obca.plan(room(obstacles=[{"cloud": {"file": Path("post.ply")}}])).message


def test_a_failed_plan_is_a_result() -> None:
    result = obca.plan(room(obstacles=[{"name": "post", "point": [3.5, 0.5]}]))
    assert (result.status, bool(result), result.states.shape, result.braking) == ("failed", False, (0, 5), None)
    assert (result.reason, obca.plan(room()).reason) == ("goal_blocked", None)
    assert "post" in repr(result)
    assert b"<svg" in result.picture()
    with pytest.raises(obca.InputError, match="no trajectory"):
        result.sample(0)


@pytest.mark.parametrize(
    ("scene", "options", "words"),
    [
        (room(obstacels=[]), {}, 'did you mean "obstacles"'),
        (room(margin=np.nan), {}, "^margin: .*finite"),
        (room(obstacles=[{"polygon": np.full((300, 2), np.inf)}]), {}, r"^obstacles\[0\].polygon\[0\]\[0\]"),
        (room(margin={1}), {}, "found a set"),
        (room(), {"efort": "fast"}, "effort"),
        (room(), {"timeout": float("nan")}, "positive"),
        ("missing.yaml", {}, "missing.yaml"),
        (None, {}, "expected a scene"),
    ],
)
def test_bad_input_raises_our_message(scene: Any, options: dict[str, Any], words: str) -> None:
    with pytest.raises(obca.InputError, match=words):
        obca.plan(scene, **options)


def test_an_error_in_a_file_has_its_place(tmp_path: Path) -> None:
    (tmp_path / "scene.yaml").write_text("name: a\nvehicle: {model: bus}\n")
    with pytest.raises(obca.InputError) as caught:
        obca.load(tmp_path / "scene.yaml")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.line, copy.path) == (2, "vehicle.model")


def test_a_warning_points_at_the_caller() -> None:
    with pytest.warns(obca.InputWarning, match="degrees") as caught:
        obca.plan(room(goal={"x": 1, "y": 1, "yaw": 90}))
    assert caught[0].filename == __file__


def test_a_planner_replans_and_brakes() -> None:
    scene = obca.example("reverse-parking")
    with obca.Planner() as planner:
        first = planner.plan(scene)
        scene["start"] = first.state(2)
        for last in (first, first):  # the latest, and then an older one
            assert planner.replan(scene, last, 2).data["stats"]["warm_started"]
        scene["obstacles"].append({"point": [0, 2]})
        stop = planner.replan(scene, None, 0).braking
    assert stop is not None
    assert stop.state(stop.duration)["speed"] == pytest.approx(0, abs=1e-3)


def test_a_path_of_poses_is_checked(tmp_path: Path) -> None:
    poses = np.column_stack([np.linspace(0.5, 3.5, 300), np.full(300, 0.5), np.zeros(300)])
    with pytest.warns(obca.InputWarning, match="no time"):
        report = obca.check(room(obstacles=[{"name": "post", "point": [2, 0.6]}]), {"states": poses})
    assert (report.status, report.data["closest"]["obstacle"]) == ("colliding", "post")
    report.save(tmp_path / "report.svg")
    assert (tmp_path / "report.svg").read_bytes() == report.picture()


def test_a_fleet_has_a_result_for_each_vehicle() -> None:
    ends = [{"x": 0, "y": 0, "yaw": 0}, {"x": 3, "y": 0, "yaw": np.pi}]
    fleet = [{"name": "east", "start": ends[0], "goal": ends[1]}, {"name": "west", "start": ends[1], "goal": ends[0]}]
    scene = {"vehicle": room()["vehicle"], "fleet": fleet, "cost": {"reverse": 5}}
    result = obca.plan(scene)
    times = np.linspace(0, result.duration, 500)
    east, west = (result.vehicles[name].sample(times)[0][:, :2] for name in ("east", "west"))
    assert np.linalg.norm(east - west, axis=1).min() > 0.449
    assert obca.check(scene, result).ok
    assert obca.check({"vehicle": scene["vehicle"], "start": ends[1], "goal": ends[0]}, result.vehicles["west"]).ok
    assert b"<svg" in result.vehicles["west"].picture()


def test_many_plans_come_in_order() -> None:
    scenes = [room(goal={"x": x, "y": 1}) for x in range(1, 8)]
    assert [round(result["x"][-1]) for result in obca.plan_many(iter(scenes), jobs=3)] == list(range(1, 8))
    assert obca.plan_many([]) == []
    with pytest.raises(obca.InputError, match="scene 7: margin"):
        obca.plan_many([*scenes, room(margin=-1)])


def test_a_driver_takes_changes_and_bad_measurements() -> None:
    at_rest = {"x": 0.5, "y": 0.5, "yaw": 0, "speed": 0, "yaw_rate": 0}
    goal = {"x": 3.5, "y": 0.5, "tolerance": {"position": 0.1, "yaw": 0.1}}
    with obca.Driver(room(goal=goal), period=0.1, lockstep=True) as driver:
        first = driver.step(0, at_rest, **grid(occupancy=WALL))
        assert first.plan is not None
        assert first.plan["y"].max() > 2.2
        with pytest.raises(obca.InputError, match="speed"):
            driver.step(0.1, {"sped": 0})
        with pytest.raises(obca.InputError, match="same frame"):
            driver.step(0.1, at_rest, goals=[{"x": 5e5, "y": 5.4e6}])
        assert driver.step(0.1, {**at_rest, "x": np.nan}, goal={**goal, "x": 0.5}).warnings
        assert "arrived" in {driver.step(t / 10, at_rest).status for t in range(2, 30)}
        assert driver.step(3, at_rest, goal={**goal, "x": -5}).reason == "goal_blocked"
    with pytest.raises(obca.WorkerError, match="closed"):
        driver.step(3, at_rest)


def test_a_grid_of_zeros_and_ones_warns() -> None:
    ones = (np.asarray(WALL) > 0).astype(int)
    with pytest.warns(obca.InputWarning, match="set threshold to 1"):
        obca.plan(room(**grid(occupancy=ones)))


def test_a_mesh_may_be_arrays() -> None:
    heights = np.linspace(0, 3, 200)
    vertices = np.array([(2, y, z) for z in heights for y in (-3, 2.2)])
    faces = np.arange(len(vertices) - 2)[:, None] + [0, 1, 2]
    assert obca.plan(room(obstacles=[{"mesh": {"vertices": vertices, "faces": faces}}]))["y"].max() > 2.2


def test_the_warnings_of_a_file_reach_each_call(tmp_path: Path) -> None:
    (tmp_path / "flat.xyz").write_text("9 9\n8 8\n")
    path = tmp_path / "scene.json"
    path.write_text(json.dumps(room(obstacles=[{"cloud": {"file": "flat.xyz"}}]), default=float))
    with pytest.warns(obca.InputWarning, match="no z"):
        result = obca.plan(path)
    assert "no z" in result.data["warnings"][0]
    with pytest.warns(obca.InputWarning, match="no z"):
        obca.check(path, result)
    with pytest.warns(obca.InputWarning) as caught, obca.Driver(path, period=0.1):
        assert "no z" in str(caught[0].message)


def test_a_drones_samples_have_its_acceleration() -> None:
    result = obca.plan(obca.example("quadcopter-window"))
    samples, step = result.resample(0.37), 1e-5
    times = samples.t[:-1]
    change = (result.sample(times + step)[0] - result.sample(times)[0])[:, 6:9] / step
    np.testing.assert_allclose(samples.accelerations[:-1], change, atol=0.01)
    np.testing.assert_allclose(result.acceleration(samples.t), samples.accelerations)
    assert result.acceleration(1).shape == (3,)
