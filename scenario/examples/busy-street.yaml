version: 1
name: Passing a parked lorry, with a bus coming and a cyclist crossing
vehicle:
  model: car
  wheelbase: 2.7
  shape: {box: {min: [-1, -0.9], max: [3.7, 0.9]}}
  limits: {speed: [-1, 3], accel: 1, steer: 0.6, steer_rate: 0.6, lateral_accel: 2}
start: {x: -18, y: -1.75, yaw: 0}
goal: {x: 16, y: -1.75, yaw: 0, tolerance: {position: 0.3, yaw: 0.05}}
bounds: {min: [-25, -3.5], max: [25, 3.5]}
margin: 0.2
obstacles:
  - {name: near kerb, polyline: [[-30, -3.5], [30, -3.5]]}
  - {name: far kerb, polyline: [[-30, 3.5], [30, 3.5]]}
  - {name: lorry, box: {size: [7, 2.4], center: [-1, -2.1]}}
  - name: bus
    box: {size: [10, 2.5]}
    motion: [{t: 0, x: 16, y: 1.9}, {t: 13, x: -36, y: 1.9}]
  - name: cyclist
    ellipse: {radii: [0.3, 0.9]}
    margin: 1
    motion: [{t: 9, x: 11, y: -6}, {t: 15, x: 11, y: 6}]
