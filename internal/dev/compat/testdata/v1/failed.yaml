version: 1
name: A bay too narrow
vehicle:
  model: car
  wheelbase: 2.7
  shape: {box: {min: [-1, -1], max: [3.7, 1]}}  # body frame: origin on the rear axle, x forwards
  limits: {speed: [-1, 2], accel: 1, steer: 0.6, steer_rate: 0.6}
start: {x: -6, y: 9.5, yaw: 0}
goal: {x: 0, y: 1.3, yaw: 1.5707963267948966}
bounds: {min: [-15, 1], max: [15, 10]}
margin: 0.05
obstacles:
  - {name: left row, box: {min: [-20, -5], max: [-0.9, 5]}}
  - {name: right row, box: {min: [1.3, -5], max: [20, 5]}}
  - {name: far kerb, box: {min: [-20, 11], max: [20, 15]}}
