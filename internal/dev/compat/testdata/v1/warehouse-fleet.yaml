version: 1
name: A fleet shares a warehouse
vehicle:  # of each member that has none of its own
  model: diffdrive
  shape: {box: {size: [1.0, 0.7]}}
  limits: {speed: [-0.4, 1.2], accel: 0.8, yaw_rate: 1.2, yaw_accel: 2}
margin: 0.1
fleet:
  - {name: picker 1, start: {x: 1.5, y: 4, yaw: 0}, goal: {x: 18.5, y: 4, yaw: 0}}
  - {name: picker 2, start: {x: 18.5, y: 8, yaw: 3.141592653589793}, goal: {x: 1.5, y: 8, yaw: 3.141592653589793}}
  - {name: picker 3, start: {x: 18.5, y: 1, yaw: 3.141592653589793}, goal: {x: 1.5, y: 11, yaw: 3.141592653589793}}
  - {name: picker 4, start: {x: 1.5, y: 6, yaw: 0}, goal: {x: 18.5, y: 11, yaw: 0}}
  - name: forklift
    vehicle:
      model: tricycle
      wheelbase: -1.4
      shape: {box: {min: [-1.7, -0.5], max: [1.2, 0.5]}}
      limits: {speed: [-0.8, 1.2], accel: 0.5, steer: 1.5, steer_rate: 0.8}
    start: {x: 4, y: 1, yaw: 0}
    goal: {x: 10, y: 10.4, yaw: 1.5707963267948966}
obstacles:
  - {name: rack A, box: {min: [4, 2.2], max: [8.6, 3.2]}}
  - {name: rack B, box: {min: [11.4, 2.2], max: [16, 3.2]}}
  - {name: rack C, box: {min: [4, 4.8], max: [8.6, 7.2]}}
  - {name: rack D, box: {min: [11.4, 4.8], max: [16, 7.2]}}
  - {name: rack E, box: {min: [4, 8.8], max: [8.6, 9.8]}}
  - {name: rack F, box: {min: [11.4, 8.8], max: [16, 9.8]}}
  - {name: walls, polyline: [[0, 0], [20, 0], [20, 12], [0, 12], [0, 0]]}
