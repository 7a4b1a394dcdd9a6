version: 1
name: A forklift turns into a rack
vehicle:
  model: tricycle
  wheelbase: -1.4  # the steered wheel is behind the fixed axle
  shape: {box: {min: [-1.7, -0.5], max: [1.2, 0.5]}}  # with the forks
  limits: {speed: [-0.8, 1.2], accel: 0.5, steer: 1.5707963267948966, steer_rate: 0.8}
start: {x: -6, y: 1.7, yaw: 0}
goal: {x: 0, y: -0.4, yaw: -1.5707963267948966, approach: 0.6}  # the forks go in straight
obstacles:
  - {name: left rack, box: {min: [-9, -1.8], max: [-0.75, 0]}}
  - {name: right rack, box: {min: [0.75, -1.8], max: [5, 0]}}
  - {name: far rack, box: {min: [-9, 3.3], max: [5, 4.4]}}
  - {name: wall, polyline: [[-9, -1.8], [5, -1.8]]}
