cmake_minimum_required(VERSION 3.16)
project(obca_nav2 LANGUAGES C CXX)

set(dependencies geometry_msgs nav2_core nav2_costmap_2d nav2_util nav_msgs pluginlib rclcpp rclcpp_lifecycle tf2_ros)
find_package(ament_cmake REQUIRED)
find_package(obca 1.1 REQUIRED)
foreach(dependency IN LISTS dependencies)
  find_package(${dependency} REQUIRED)
endforeach()

add_library(obca_nav2 SHARED src/core.cpp src/plugin.cpp)
target_compile_features(obca_nav2 PRIVATE cxx_std_17)
target_link_libraries(obca_nav2 obca::obca)
ament_target_dependencies(obca_nav2 ${dependencies})
set_target_properties(obca_nav2 PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON) # libobca may be anywhere

pluginlib_export_plugin_description_file(nav2_core plugin.xml)
install(TARGETS obca_nav2 LIBRARY DESTINATION lib)
install(DIRECTORY config DESTINATION share/${PROJECT_NAME})
ament_package()
