version: 1
name: Whichever bay is free
vehicle:
  model: car
  wheelbase: 2.7
  shape: {box: {min: [-0.9, -0.9], max: [3.6, 0.9]}}
  limits: {speed: [-1, 2.5], accel: 1, steer: 0.6, steer_rate: 0.6, lateral_accel: 1.5}
start: {x: -10, y: 8.5, yaw: 0}
goals:
  - {x: 0, y: 1.3, yaw: 1.5707963267948966, approach: -1}
  - {x: 5.4, y: 1.3, yaw: 1.5707963267948966, approach: -1}
  - {x: 13.5, y: 1.3, yaw: 1.5707963267948966, approach: -1}
hold: 10
preferred_margin: 0.4
cost: {gear_change: 5}
obstacles:
  - {name: kerb, polyline: [[-12, 0], [17, 0]]}
  - {name: far row, box: {min: [-12, 12], max: [17, 13]}}
  - {name: parked cars, union: [{box: {min: [-12, 0.3], max: [-1.7, 4.9]}}, {box: {min: [1.7, 0.3], max: [3.7, 4.9]}}, {box: {min: [7.1, 0.3], max: [11.8, 4.9]}}]}
  - {name: trolley, box: {size: [0.6, 1], center: [0.3, 3]}}
