version: 1
name: Quadcopter among curved shapes
vehicle:
  model: quadcopter
  mass: 0.5
  inertia: [0.0039, 0.0044, 0.0049]
  arm: 0.225
  thrust_coefficient: 0.0611
  moment_coefficient: 0.0015
  shape: {sphere: {radius: 0.25}}
  limits: {rotor_speed: [1.2, 7.8], velocity: 1.5, tilt: 0.3, body_rate: 1.5}
start: {x: 0.5, y: 3, z: 1}
goal: {x: 11, y: 3, z: 2}
bounds: {min: [0, 0.5, 0.3], max: [12, 5.5, 4]}
margin: 0.05
obstacles:
  - name: silo  # an upright cylinder: ‖(x − 3, y − 2.8)‖ ≤ 1 and 0 ≤ z ≤ 4.5
    conic:
      a: [[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, -1]]
      b: [1, 3, 2.8, 4.5, 0]
      cones: [{second_order: 3}, {nonnegative: 2}]
  - {name: balloon, ellipsoid: {center: [6, 4, 2], radii: [0.8, 1.4, 1], rpy: [0.3, 0, 0.4]}}
  - {name: tank, superellipsoid: {center: [8.7, 2.5, 1.1], radii: [0.8, 1.5, 1.1], p: 4}}
