version: 1
name: "Every key: <b>\"\e[2J"
vehicle:
  model: trailer
  wheelbase: 3
  hitch_offset: -0.2
  trailer_length: 6
  shape: {union: [{point: [0, 0]}, {circle: {radius: 1, center: [1, 0]}}]}
  trailer_shape: {box: {size: [8, 2], center: [2, 0], yaw: 0.1}}
  limits: {speed: [0, 2], accel: 1, steer: 0.6, steer_rate: 0.6, hitch_angle: [-1, 1.2]}
start: {x: 1, y: 2, trailer_yaw: 6.2}
goal: {x: 10000000000, y: 1e-9, steer: 0, tolerance: {position: 0.5, yaw: 0.1}}
margin: 0
cost: {time: 2, effort: [0.1, 0]}
map: {unknown: free, grid: {resolution: 0.5, origin: [1, 2, 0.3], rows: ["#?.", "2.#"]}}
obstacles:
  - {name: a, polygon: [[0, 0], [1, 0], [0, 1]], motion: [{t: 0}, {t: 1, x: 2, y: 3, yaw: 4}]}
  - polyline: [[0, 0], [1, 0]]
  - hull: [[0, 0]]
  - ellipse: {radii: [1, 2], yaw: 1}
  - superellipse: {radii: [1, 2], center: [3, 4], p: 4}
  - halfspaces: {a: [[0, -2], [3, 3], [-1, 1]], b: [10, 6, -7]}
  - conic: {a: [[0, 0], [1, 0], [0, 1], [0, 0], [1, 0], [0, 1], [1, 0]], b: [1, 0, 0, 1, 0, 0, 0.5], cones: [{second_order: 3}, {p_order: 3, p: 3}, {nonnegative: 1}]}
