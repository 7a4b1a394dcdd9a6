name: yard
vehicle: {model: diffdrive, robot_radius: 0.3, limits: {speed: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}
fleet:
  - {name: first, start: {x: 0, y: 0}, via: [{x: 2}], goal: {x: 5, y: 0, yaw: any}, hold: 3}
  - name: second
    vehicle: {model: omni, length: 1, width: 0.5, limits: {vx: 1, vy: 1, accel: 1, yaw_rate: 1, yaw_accel: 1}}
    start: {x: 5, y: 2, vy: 0.1}
    goals: [{x: 0, y: 2}, {x: 0, y: 4, tolerance: {position: 0.5}}]
hold: 2
margin: 0.1
obstacles: [{name: post, circle: {radius: 0.2, center: [3, 1]}}]
