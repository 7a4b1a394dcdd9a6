version: 1
name: Every preference, on a car from a data sheet
vehicle:
  model: car
  wheelbase: 2.7
  length: 4.7
  width: 2
  rear_overhang: 1
  turning_radius: 4
  limits: {speed: [-1, 3], accel: 1, steer_rate: 0.6, lateral_accel: 1.5, yaw_rate: 0.5, jerk: 2}
start: {x: 0, y: 0}
via: [{x: 12, y: 3, tolerance: {position: 0.5}}]
goals:
  - {x: 26, y: 0, yaw: 0, approach: 1, tolerance: {along: 0.5, across: 0.05}}
  - {x: 40, y: 9, yaw: any}
hold: 3
preferred_margin: 0.5
cost: {distance: 0.2, reverse: 0.5, gear_change: 2}
obstacles:
  - {name: person, circle: {center: [14, -0.5], radius: 0.3}, margin: 0.6}
