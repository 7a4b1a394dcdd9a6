version: 1
name: A boat with thrusters comes alongside
vehicle:
  model: custom
  constants: {drag: 0.1, side_drag: 0.5, turn_drag: 0.4}
  states:
    - {name: x, rate: surge*cos(yaw) - sway*sin(yaw)}
    - {name: y, rate: surge*sin(yaw) + sway*cos(yaw)}
    - {name: yaw, rate: r, heading: true}
    - {name: surge, rate: sway*r - drag*surge + thrust}
    - {name: sway, rate: -surge*r - side_drag*sway + 0.3*(bow + stern)}
    - {name: r, rate: -turn_drag*r + 0.15*(bow - stern)}
  inputs:
    - {name: thrust, limit: [-0.2, 0.3]}
    - {name: bow, limit: 0.3}
    - {name: stern, limit: 0.3}
  constraints:
    - {name: harbour speed, value: surge^2 + sway^2, limit: [-1, 2.25]}
  bodies:
    - {shape: {polygon: [[-4, -1.4], [1.5, -1.4], [4, 0], [1.5, 1.4], [-4, 1.4]]}, x: x, y: y, yaw: yaw}
start: {x: -26, y: 11, yaw: 0}
goal: {x: 0, y: 1.8, yaw: 0}
margin: 0.2
obstacles:
  - {name: quay, box: {min: [-32, -2], max: [18, 0]}}
  - {name: barge, box: {min: [-18, 0], max: [-5, 3.5]}}
  - {name: yacht, ellipse: {radii: [5, 1.7], center: [10.2, 1.8]}}
