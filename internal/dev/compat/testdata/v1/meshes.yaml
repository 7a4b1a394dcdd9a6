version: 1
name: Meshes
vehicle: {model: diffdrive, shape: {circle: {radius: 0.3}}, limits: {speed: 1, accel: 1, yaw_rate: 2, yaw_accel: 3}}
start: {x: 0, y: 0}
goal: {x: 8, y: 0}
obstacles:
  - {name: wall, mesh: {vertices: [[2, -1, 0], [2, 2, 0], [2, 2, 3], [2, -1, 3]], faces: [[0, 1, 2, 3]], z: [0.1, 2]}, margin: 0.1}
  - {name: door, mesh: {vertices: [[0, 0, 0], [1, 0, 0], [0, 0, 2]], faces: [[0, 1, 2]]}, motion: [{t: 0, x: 5, y: 0}, {t: 9, x: 5, y: 0, yaw: 1.5}]}
  - {name: scan, cloud: {radius: 0.05, data: diA3IDEgMAp2IDggMSAwCnYgNyAxIDEKdiA5IDkgOQpmIDEgMiAzCg==}}
