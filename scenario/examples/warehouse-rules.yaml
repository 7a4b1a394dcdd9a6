version: 1
name: A forklift keeps the rules of a warehouse
vehicle:
  model: tricycle
  wheelbase: 1.3
  gear_change_time: 0.5
  shape:
    union:
      - {box: {min: [-0.3, -0.45], max: [1.6, 0.45]}, height: 2}
      - {box: {min: [-1.2, -0.35], max: [-0.3, 0.35]}, height: [0.2, 0.35]}  # the forks
  limits: {speed: [-0.6, 1.5], accel: 0.6, steer: 1.3, steer_rate: 1, steer_per_metre: 3}
start: {x: 2, y: 1.5, yaw: 0}
goal: {x: 8, y: 12.4, yaw: -1.5707963267948966}  # backed into the bay
follow: {polyline: [[2, 1.5], [22, 1.5], [24, 3.5], [24, 7], [22, 9], [12, 9]]}  # the taught route
max_gear_changes: 1
max_reverse: 8
obstacles:
  - {name: wall, polyline: [[0, -0.5], [27, -0.5], [27, 14], [0, 14], [0, -0.5]]}
  - {name: rack, box: {min: [5, 3.5], max: [21, 6.5]}}
  - {name: pallet, box: {center: [12, 1.2], size: [1.2, 0.8]}, height: 1}
  - {name: conveyor, box: {min: [16, 6.5], max: [17, 14]}, height: [2.4, 3]}
  - {name: stock, box: {min: [3, 11.5], max: [6.9, 14]}}
  - {name: stock, box: {min: [9.1, 11.5], max: [14, 14]}}
  - {name: wheel stop, box: {min: [7.2, 13.1], max: [8.8, 13.3]}, height: 0.12}
zones:
  - {name: south aisle, box: {min: [5, -0.5], max: [21, 3.5]}, direction: 0}
  - {name: north aisle, box: {min: [3, 6.5], max: [21, 11.5]}, direction: 3.141592653589793, backtrack: 4}
  - {name: crossing, box: {min: [21, 4.2], max: [27, 5.8]}, max_speed: 0.5, reverse: false}
  - {name: packing, box: {min: [0, 3.5], max: [5, 6.5]}, cost: 5}
