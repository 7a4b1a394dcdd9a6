version: 1
name: A scan and a costmap
vehicle:
  model: diffdrive
  footprint: "[[0.3, 0.2], [0.3, -0.2], [-0.2, -0.2], [-0.2, 0.2]]"
  limits: {speed: 1, accel: 1, yaw_rate: 2, yaw_accel: 3}
start: {x: 0.6, y: 0.6}
goal: {x: 4.4, y: 0.6}
map:
  grid: {resolution: 1, origin: [0, 0, 0], width: 5, costs: [0, 0, 254, 0, 0, 0, 0, 100, 0, 0, 255, 0, 0, 0, 0]}
obstacles:
  - {name: scan, cloud: {points: [[2.5, 1.2, 0.5], [2.6, 1.3, 0.5], [2.5, 2, 3]], radius: 0.05, z: [0.1, 1]}}
