"""Drives a robot through IR-SIM (pip install ir-sim), knowing only its pose and its laser scans.

Run: python drive.py [--headless]
"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import irsim
import numpy as np
from numpy.typing import NDArray

import obca

PERIOD = 0.1
NOISE = {"x": 0.01, "y": 0.01, "yaw": 0.01, "speed": 0.01, "yaw_rate": 0.01}
CELL = 0.05  # m; of the returns in one such square, the first is remembered
SCENE: obca.Scene = {
    "vehicle": {
        "model": "diffdrive",
        "shape": {"box": {"size": [0.6, 0.4]}},
        "limits": {"speed": [-0.3, 1], "accel": 0.8, "yaw_rate": 1.5, "yaw_accel": 2},
    },
    "start": {"x": 1, "y": 1},
    "goal": {"x": 9, "y": 9, "yaw": 1.57, "tolerance": {"position": 0.1, "yaw": 0.1}},
    "bounds": {"min": [0.5, 0.5], "max": [9.5, 9.5]},
    "margin": 0.1,
}


def returns(scan: dict[str, Any], x: float, y: float, yaw: float) -> NDArray[np.float64]:
    """The points that a scan has hit, in the world."""
    ranges = np.asarray(scan["ranges"])
    angles = yaw + np.linspace(scan["angle_min"], scan["angle_max"], len(ranges))
    points = np.column_stack([x + ranges * np.cos(angles), y + ranges * np.sin(angles)])
    return np.asarray(points[ranges < 0.95 * scan["range_max"]])


def drive(env: Any, seed: int = 0, patience: float = 90) -> obca.Command:
    """Returns the last command: at the goal, at a collision, or when the patience in seconds is up."""
    random = np.random.default_rng(seed)
    seen: dict[tuple[int, int], NDArray[np.float64]] = {}
    velocity = np.zeros(2)  # IR-SIM takes a speed and a yaw rate, and the driver gives their rates
    with obca.Driver(SCENE, period=PERIOD, noise=NOISE, lockstep=True) as driver:
        for t in np.arange(0, patience, PERIOD):
            pose = env.get_robot_state().ravel()[:3]
            for point in returns(env.get_lidar_scan(), *pose):
                seen.setdefault((int(point[0] // CELL), int(point[1] // CELL)), point)
            measured = {name: value + random.normal(0, NOISE[name]) for name, value in zip(NOISE, [*pose, *velocity])}
            cloud = {"points": np.array(list(seen.values())), "radius": CELL / 2}
            command = driver.step(t, measured, obstacles=[{"cloud": cloud}])
            if command.status == "arrived" or env.robot.collision:
                break
            change = PERIOD * np.array([command.input["accel"], command.input["yaw_accel"]])
            env.step((velocity + change / 2).reshape(2, 1))
            env.render(0.001)
            velocity += change
    return command


def make(headless: bool, seed: int = 0) -> Any:
    return irsim.make(str(Path(__file__).with_name("world.yaml")), headless=headless, seed=seed, log_level="ERROR")


if __name__ == "__main__":
    world = make("--headless" in sys.argv)
    last = drive(world)
    print(f"{'collided' if world.robot.collision else last.status} after {world.time:.1f} s")
    world.end(0)
