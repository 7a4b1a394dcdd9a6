version: 1
name: A robot calls at two desks, and drives onto its charger
vehicle:
  model: diffdrive
  shape: {box: {size: [0.7, 0.5]}}
  limits: {speed: [-0.3, 1], accel: 0.6, yaw_rate: 1.2, yaw_accel: 1.5, lateral_accel: 0.5, jerk: 1.5}
start: {x: 1, y: 1, yaw: 0}
via:
  - {x: 10, y: 2, tolerance: {position: 0.3}}
  - {x: 9, y: 7, speed: 0, tolerance: {position: 0.1}}
goal: {x: 0.45, y: 6, yaw: 3.141592653589793, approach: 0.8}
preferred_margin: 0.5
cost: {reverse: 1, gear_change: 2}
obstacles:
  - {name: walls, polyline: [[0, 0], [12, 0], [12, 8], [0, 8], [0, 0]]}
  - {name: shelves, box: {min: [0, 3.4], max: [8, 4.4]}}
  - {name: pallet, box: {min: [4.5, 0], max: [5.7, 1.3]}}
  - {name: person, circle: {radius: 0.25, center: [5, 6.9]}, margin: 0.8}
