"""The paper's distance form in CasADi, and a leaner one for cars, for scenes of boxes.

Each has forward Euler, one step length, and every obstacle at every knot.
The variables and constraints are in the order of the stages, as FATROP wants them.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, field
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Scene = dict[str, Any]

GRAVITY = 9.81
EFFORT = 0.05  # the default of a scenario's cost.effort
LEAST_MARGIN = 1e-3  # with none, λ = 0 would be a certificate


def span(limit: float | list[float]) -> list[float]:
    return limit if isinstance(limit, list) else [-limit, limit]


def boxes(scene: Scene) -> list[tuple[Array, Array]]:
    shapes = [shape for obstacle in scene["obstacles"] for shape in obstacle.get("union", [obstacle])]
    return [(np.array(shape["box"]["min"], float), np.array(shape["box"]["max"], float)) for shape in shapes]


def signed_parts(direction: Array) -> Array:
    """The multipliers of a box's faces [I; -I] that add up to a direction."""
    return np.concatenate([direction, -direction]).clip(min=0)


class Car:
    """Proposition 3: a box against boxes, with λ and μ."""

    def __init__(self, scene: Scene) -> None:
        self.vehicle, self.margin = scene["vehicle"], scene["margin"]
        limits, body, bounds = self.vehicle["limits"], self.vehicle["shape"]["box"], scene["bounds"]
        self.low, self.high = np.array(body["min"], float), np.array(body["max"], float)
        position = list(zip(bounds["min"], bounds["max"]))
        self.states = np.array([*position, span(math.inf), span(limits["speed"]), span(limits["steer"])], float)
        self.inputs = np.array([span(limits["accel"]), span(limits["steer_rate"])], float)
        self.rest, self.held_at_goal, self.multipliers = 0.0, 4, 8
        self.least_multiplier = 0.0

    def rates(self, x: Any, u: Any) -> Any:
        turn = x[3] * ca.tan(x[4]) / self.vehicle["wheelbase"]
        return ca.vertcat(x[3] * ca.cos(x[2]), x[3] * ca.sin(x[2]), turn, u)

    def apart(self, x: Any, w: Any, low: Array, high: Array) -> list[tuple[Any, float, float]]:
        n, cos, sin = w[0:2] - w[2:4], ca.cos(x[2]), ca.sin(x[2])
        gap = ca.dot(n, x[:2]) - ca.dot(w, np.concatenate([high, -low, self.high, -self.low]))
        balance = w[4:6] - w[6:8] + ca.vertcat(cos * n[0] + sin * n[1], cos * n[1] - sin * n[0])
        return [(gap, self.margin, math.inf), (ca.dot(n, n), -math.inf, 1), (balance, 0, 0)]

    def certificate(self, x: Array, low: Array, high: Array) -> Array:
        angles = np.radians(np.arange(360))
        normal = signed_parts(np.array([np.cos(angles), np.sin(angles)]))
        inward = signed_parts(-np.array([np.cos(angles - x[2]), np.sin(angles - x[2])]))
        tried = np.concatenate([normal, inward])
        gaps = np.concatenate([x[:2] - high, low - x[:2], -self.high, self.low]) @ tried
        return np.array(tried[:, np.argmax(gaps)])


def corners(low: Array, high: Array) -> Array:
    return np.array(list(itertools.product(*zip(low, high))))


class LeanCar(Car):
    """A separating line for each box, by its normal's angle and its offset, in place of eight multipliers."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        self.multipliers, self.least_multiplier = 2, -math.inf

    def apart(self, x: Any, w: Any, low: Array, high: Array) -> list[tuple[Any, float, float]]:
        normal = ca.vertcat(ca.cos(w[0]), ca.sin(w[0]))
        in_body = ca.vertcat(ca.cos(w[0] - x[2]), ca.sin(w[0] - x[2]))
        body = ca.mtimes(corners(self.low, self.high), in_body) + ca.dot(normal, x[:2])
        return [(body - w[1], self.margin, math.inf), (w[1] - ca.mtimes(corners(low, high), normal), 0, math.inf)]

    def certificate(self, x: Array, low: Array, high: Array) -> Array:
        faces = super().certificate(x, low, high)
        normal = faces[0:2] - faces[2:4]
        return np.array([math.atan2(normal[1], normal[0]), (corners(low, high) @ normal).max()])


class Quadcopter:
    """Proposition 1: a ball against boxes, with λ."""

    def __init__(self, scene: Scene) -> None:
        self.vehicle, bounds = scene["vehicle"], scene["bounds"]
        limits = self.vehicle["limits"]
        self.margin = self.vehicle["shape"]["sphere"]["radius"] + max(scene["margin"], LEAST_MARGIN)
        rest = [limits["tilt"]] * 2 + [math.inf] + [limits["velocity"]] * 3 + [limits["body_rate"]] * 3
        self.states = np.array([*zip(bounds["min"], bounds["max"]), *map(span, rest)], float)
        self.inputs = np.array([span(limits["rotor_speed"])] * 4, float)
        self.rest = math.sqrt(self.vehicle["mass"] * GRAVITY / (4 * self.vehicle["thrust_coefficient"]))
        self.held_at_goal, self.multipliers, self.least_multiplier = 12, 6, 0.0

    def rates(self, x: Any, u: Any) -> Any:
        v, w, rate, inertia = self.vehicle, u * u, x[9:12], ca.DM(self.vehicle["inertia"])
        (cr, cp, cy), (sr, sp, sy) = ca.vertsplit(ca.cos(x[3:6])), ca.vertsplit(ca.sin(x[3:6]))
        yaw_rate = (cp * rate[2] - sp * rate[0]) / cr
        up = ca.vertcat(cy * sp + sy * sr * cp, sy * sp - cy * sr * cp, cr * cp)
        lever = v["arm"] * v["thrust_coefficient"]
        drag = v["moment_coefficient"] * (w[0] - w[1] + w[2] - w[3])
        moment = ca.vertcat(lever * (w[1] - w[3]), lever * (w[2] - w[0]), drag)
        return ca.vertcat(
            x[6:9],
            ca.vertcat(cp * rate[0] + sp * rate[2], rate[1] - sr * yaw_rate, yaw_rate),
            up * ca.sum1(w) * v["thrust_coefficient"] / v["mass"] - ca.DM([0, 0, GRAVITY]),
            (moment - ca.cross(rate, inertia * rate)) / inertia,
        )

    def apart(self, x: Any, w: Any, low: Array, high: Array) -> list[tuple[Any, float, float]]:
        n = w[0:3] - w[3:6]
        gap = ca.dot(n, x[:3]) - ca.dot(w, np.concatenate([high, -low]))
        return [(gap, self.margin, math.inf), (ca.dot(n, n), -math.inf, 1)]

    def certificate(self, x: Array, low: Array, high: Array) -> Array:
        away = x[:3] - np.clip(x[:3], low, high)
        return signed_parts(away / max(float(np.linalg.norm(away)), 1e-9))


@dataclass
class Bounded:
    """A growing list of symbols, with their bounds."""

    symbols: list[Any] = field(default_factory=list)
    low: list[float] = field(default_factory=list)
    high: list[float] = field(default_factory=list)

    def add(self, symbol: Any, low: Array | float, high: Array | float) -> Any:
        self.symbols.append(symbol)
        self.low.extend(np.broadcast_to(low, symbol.numel()))
        self.high.extend(np.broadcast_to(high, symbol.numel()))
        return symbol


def transcribe(
    scene: Scene, step: float, states: Array, inputs: Array, lean: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Returns the program and its arguments, for a guess with even knots that ends at the goal."""
    model = (LeanCar if lean else Car)(scene) if scene["vehicle"]["model"] == "car" else Quadcopter(scene)
    variables, rows, cost = Bounded(), Bounded(), 0
    start: list[float] = []
    knots = [ca.SX.sym("x", states.shape[1] + 1) for _ in states]  # the last state is the step
    half_range = (model.inputs[:, 1] - model.inputs[:, 0]) / 2
    for k, z in enumerate(knots):
        x, h, is_end = z[:-1], z[-1], k in (0, len(inputs))
        variables.add(x, *((-math.inf, math.inf) if k == 0 else model.states.T))
        variables.add(h, *((step / 2, step * 3 / 2) if k == 0 else (-math.inf, math.inf)))
        start.extend([*states[k], step])
        if k < len(inputs):
            u = variables.add(ca.SX.sym("u", inputs.shape[1]), *model.inputs.T)
            start.extend(inputs[k])
            rows.add(knots[k + 1] - ca.vertcat(x + h * model.rates(x, u), h), 0, 0)
            cost += h + step * EFFORT * ca.sumsqr((u - model.rest) / half_range)
        if is_end:
            held = slice(model.held_at_goal if k else None)
            rows.add(x[held] - states[k][held], 0, 0)
        for box in [] if is_end else boxes(scene):
            w = variables.add(ca.SX.sym("w", model.multipliers), model.least_multiplier, math.inf)
            start.extend(model.certificate(states[k], *box))
            for row in model.apart(x, w, *box):
                rows.add(*row)
    program = {"x": ca.vertcat(*variables.symbols), "f": cost, "g": ca.vertcat(*rows.symbols)}
    return program, {"x0": start, "lbx": variables.low, "ubx": variables.high, "lbg": rows.low, "ubg": rows.high}
