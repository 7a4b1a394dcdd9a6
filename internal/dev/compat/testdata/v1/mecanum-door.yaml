version: 1
name: A mecanum base turns to pass a door
vehicle:
  model: omni
  shape: {box: {size: [1.2, 0.6]}}
  limits: {vx: 1, vy: 0.6, accel: 1, yaw_rate: 1.5, yaw_accel: 2}  # vx and vy in its own frame
start: {x: 0, y: 0.4, yaw: 1.5707963267948966}
goal: {x: 7, y: 0, yaw: 1.5707963267948966}
obstacles:
  - {name: wall, box: {min: [3.5, -1.5], max: [3.7, 1.8]}}
  - {name: door post, box: {min: [3.5, 3.4], max: [3.7, 3.8]}}
  - {name: bench, box: {min: [7.4, -1.5], max: [8.2, 1.5]}}
  - {name: room, polyline: [[-1.5, -1.5], [8.2, -1.5], [8.2, 3.8], [-1.5, 3.8], [-1.5, -1.5]]}
