version: 1
name: A tugger takes three carts into the next aisle
x-cart: &cart {length: 1.2, hitch_offset: 0.5, hitch_angle: 1.2, shape: {box: {min: [-0.3, -0.4], max: [0.8, 0.4]}}}
vehicle:
  model: car
  wheelbase: 0.9
  length: 1.4
  width: 0.7
  rear_overhang: 0.3
  turning_radius: 0.75
  limits: {speed: [0, 1.2], accel: 0.5, steer_rate: 0.8}
  trailers: [*cart, *cart, *cart]
start: {x: 1, y: -1.3, yaw: 0}
goal: {x: -2, y: 3.7, yaw: 3.141592653589793}
obstacles:
  - {name: rack, box: {min: [-6, 0], max: [6, 2.4]}}
  - {name: walls, polyline: [[-6, -2.6], [9, -2.6], [9, 5], [-6, 5]]}
