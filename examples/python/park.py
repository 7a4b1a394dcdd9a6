"""Plans a parking manoeuvre through the HTTP API, and plots it.

Start `obca serve`, then run: python3 park.py [SERVER_URL [PICTURE]]
"""

import json
import math
import sys
from typing import Any
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

import matplotlib.pyplot as plt

# The origin is the middle of the rear axle.
BODY = [[-1, -1], [3.7, -1], [3.7, 1], [-1, 1]]
WALLS = [
    [[-12, 0], [-1.4, 0], [-1.4, 5], [-12, 5]],
    [[1.4, 0], [12, 0], [12, 5], [1.4, 5]],
    [[-12, 11], [12, 11], [12, 12], [-12, 12]],
]
SCENARIO = {
    "version": 1,
    "vehicle": {
        "model": "car",
        "wheelbase": 2.7,
        "shape": {"polygon": BODY},
        "limits": {"speed": [-1, 2], "accel": 1, "steer": 0.6, "steer_rate": 0.6},
    },
    "obstacles": [{"polygon": wall} for wall in WALLS],
    "bounds": {"min": [-12, 0], "max": [12, 12]},
    "margin": 0.1,
    "start": {"x": -7, "y": 8, "yaw": 0},
    "goal": {"x": 0, "y": 1.3, "yaw": math.pi / 2},
}


def plan(server: str, scenario: dict[str, Any]) -> dict[str, Any]:
    request = Request(f"{server}/v1/plan", json.dumps(scenario).encode(), {"Content-Type": "application/json"})
    try:
        with urlopen(request) as answer:
            return json.load(answer)
    except HTTPError as refusal:
        sys.exit(f"refused: {json.load(refusal)['message']}")
    except URLError as error:
        sys.exit(f"cannot reach {server} ({error.reason}): is `obca serve` running?")


def plot(result: dict[str, Any]) -> None:
    state = dict(zip(result["state_names"], zip(*result["states"])))
    _, (scene, speed) = plt.subplots(2, height_ratios=[3, 1], layout="constrained")
    for wall in WALLS:
        scene.fill(*zip(*wall), color="0.75")
    for x, y, yaw in zip(state["x"], state["y"], state["yaw"]):
        c, s = math.cos(yaw), math.sin(yaw)
        corners = [(x + c * u - s * v, y + s * u + c * v) for u, v in BODY]
        scene.fill(*zip(*corners), fill=False, color="C0", alpha=0.3)
    scene.plot(state["x"], state["y"], "C1")
    scene.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    speed.plot(result["t"], state["speed"])
    speed.set(xlabel="time (s)", ylabel="speed (m/s)")


def main(server: str = "http://127.0.0.1:8790", picture: str = "park.png") -> None:
    result = plan(server, SCENARIO)
    if result["status"] != "ok":  # a plan that fails is still answered with 200
        sys.exit(f"{result['status']}: {result['message']}")
    plot(result)
    plt.savefig(picture, dpi=150)
    print(f"ok: {result['duration']:.2f} s, drawn in {picture}")


if __name__ == "__main__":
    main(*sys.argv[1:])
