# A world for IR-SIM. The driver is told none of these obstacles: it has only the robot's laser scan.
world: {width: 10, height: 10, step_time: 0.1}

robot:
  - kinematics: {name: diff}
    shape: {name: rectangle, length: 0.6, width: 0.4}
    state: [1, 1, 0]
    goal: [9, 9, 1.57]
    vel_min: [-0.3, -1.5]
    vel_max: [1.0, 1.5]
    goal_threshold: 0.001  # so that the simulator leaves the stopping to the driver
    plot: {show_trajectory: true}
    sensors:
      - {name: lidar2d, range_max: 5, angle_range: 6.28, number: 360, noise: true, std: 0.01, angle_std: 0}

obstacle:
  - {shape: {name: rectangle, length: 0.3, width: 6}, state: [3.5, 3, 0]}
  - {shape: {name: rectangle, length: 0.3, width: 6}, state: [6.5, 7, 0]}
  - {shape: {name: circle, radius: 0.5}, state: [5.2, 5.2, 0]}
  - {shape: {name: circle, radius: 0.4}, state: [8.2, 6, 0]}
  - {shape: {name: rectangle, length: 1, width: 0.8}, state: [1.8, 4.5, 0.4]}
