version: 1
name: A flight past an OctoMap
vehicle:
  model: quadcopter
  mass: 0.5
  inertia: [0.0039, 0.0044, 0.0049]
  arm: 0.225
  thrust_coefficient: 0.0611  # N per (1000 rpm)^2
  moment_coefficient: 0.0015  # N m per (1000 rpm)^2
  shape: {sphere: {radius: 0.25}}
  limits: {rotor_speed: [1.2, 7.8], velocity: 1, tilt: 0.2, body_rate: 1, speed: 1.2}
start: {x: -2, y: 0.2, z: 0.3}
goal: {x: 2.5, y: 0.3, z: 0.3}
map: {octomap: "IyBPY3RvbWFwIE9jVHJlZSBiaW5hcnkgZmlsZQppZCBPY1RyZWUKc2l6ZSAxNwpyZXMgMC41CmRhdGEKAMADAAMAAwADAAMAAwADAAMAAwADAAMAAwADAAMAAgA=", unknown: free}
