version: 1
name: Quadcopter under a wall and through a window
vehicle:
  model: quadcopter
  mass: 0.5
  inertia: [0.0039, 0.0044, 0.0049]
  arm: 0.225
  thrust_coefficient: 0.0611  # N per (1000 rpm)^2
  moment_coefficient: 0.0015  # N m per (1000 rpm)^2
  shape: {sphere: {radius: 0.25}}
  limits: {rotor_speed: [1.2, 7.8], velocity: 1, tilt: 0.2, body_rate: 1}
start: {x: 1, y: 1, z: 3}
goal: {x: 9, y: 3, z: 2}
bounds: {min: [0.25, 0.25, 0.25], max: [10.25, 10.25, 5.25]}
margin: 0
obstacles:
  - {name: hanging wall, box: {min: [2, -2, 0.85], max: [2.5, 12, 7]}}
  - name: wall with a window
    union:
      - box: {min: [7, 5, -2], max: [7.5, 12, 7]}
      - box: {min: [7, -2, -2], max: [7.5, 4, 7]}
      - box: {min: [7, 4, -2], max: [7.5, 5, 2]}
      - box: {min: [7, 4, 3], max: [7.5, 5, 7]}
