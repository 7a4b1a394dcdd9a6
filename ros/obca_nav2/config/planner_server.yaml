# Merge this into your Nav2 parameters. The footprint is the global costmap's. Every value is the default.
planner_server:
  ros__parameters:
    planner_plugins: ["GridBased"]
    GridBased:
      plugin: "obca_nav2::ObcaPlanner"
      motion_model: "diffdrive"     # or omni, or car
      max_speed: 0.5
      max_reverse_speed: 0.25       # 0.0 for a controller that cannot reverse
      max_accel: 1.0
      max_yaw_rate: 1.0             # diffdrive and omni
      max_yaw_accel: 2.0
      minimum_turning_radius: 0.5   # car; the base frame is the middle of its rear axle
      wheelbase: 0.3
      max_steer_rate: 1.5
      margin: 0.02
      preferred_margin: 0.3
      reverse_cost: 4.0
      gear_change_cost: 2.0
      tolerance: 0.0
      yaw_tolerance: 0.0
      allow_unknown: true
      max_planning_time: 5.0
      effort: "balanced"
