name: Street
vehicle:
  model: car
  wheelbase: 2.7
  shape: {box: {min: [-1, -1], max: [3.7, 1]}}
  limits: {speed: [-1, 2], accel: 1, steer: 0.6, steer_rate: 0.6}
start: {x: -6, y: 9.5, yaw: 0}
goal: {x: 0, y: 1.3, yaw: 1.57}
bounds: {min: [-15, 1], max: [15, 10]}
margin: 0.05
obstacles:
  - {name: kiosk, circle: {radius: 1}}
