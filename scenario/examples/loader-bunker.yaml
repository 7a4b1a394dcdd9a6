version: 1
name: A wheel loader backs out of a pile and into a bunker
vehicle:
  model: articulated
  front_length: 1.5
  rear_length: 1.6
  shape: {box: {min: [-1.1, -1.2], max: [2.6, 1.2]}}  # origin on the front axle
  rear_shape: {box: {min: [-2, -1.2], max: [1.1, 1.2]}}  # origin on the rear axle
  limits: {speed: 2, accel: 1, steer: 0.65, steer_rate: 0.4}
start: {x: 0, y: 0, yaw: 0}
goal: {x: -5, y: 11, yaw: 1.5707963267948966}
margin: 0.2
obstacles:
  - {name: pile, circle: {radius: 3, center: [6, 0]}}
  - {name: bunker, polyline: [[-7, 9], [-7, 14.2], [-3, 14.2], [-3, 9]]}
  - {name: bank, box: {min: [-20, -6], max: [10, -4.5]}}
