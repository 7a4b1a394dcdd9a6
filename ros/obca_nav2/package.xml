<?xml version="1.0"?>
<package format="3">
  <name>obca_nav2</name>
  <version>1.0.0</version>
  <description>A Nav2 global planner that plans with obca. It needs libobca to be installed.</description>
  <maintainer email="maintainers@users.noreply.obca.example">Obca maintainers</maintainer>
  <license>As the obca repository</license>

  <buildtool_depend>ament_cmake</buildtool_depend>

  <depend>geometry_msgs</depend>
  <depend>nav2_core</depend>
  <depend>nav2_costmap_2d</depend>
  <depend>nav2_util</depend>
  <depend>nav_msgs</depend>
  <depend>pluginlib</depend>
  <depend>rclcpp</depend>
  <depend>rclcpp_lifecycle</depend>
  <depend>tf2_ros</depend>

  <export>
    <build_type>ament_cmake</build_type>
    <nav2_core plugin="${prefix}/plugin.xml"/>
  </export>
</package>
