// The Nav2 side of the plugin: it only converts to and from the core.
#include <cmath>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "core.hpp"
#include "nav2_core/global_planner.hpp"
#include "nav2_core/planner_exceptions.hpp"
#include "nav2_util/node_utils.hpp"
#include "pluginlib/class_list_macros.hpp"

namespace obca_nav2 {
namespace {

Pose pose_of(const geometry_msgs::msg::Pose &pose) {
  const auto &q = pose.orientation;
  const double yaw = std::atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z);
  return {pose.position.x, pose.position.y, yaw};
}

Costmap copy_of(nav2_costmap_2d::Costmap2DROS &source) {
  nav2_costmap_2d::Costmap2D &grid = *source.getCostmap();
  const std::lock_guard<nav2_costmap_2d::Costmap2D::mutex_t> lock(*grid.getMutex());
  Costmap copy{grid.getSizeInCellsX(),
               grid.getSizeInCellsY(),
               grid.getResolution(),
               {grid.getOriginX(), grid.getOriginY()},
               {},
               {}};
  copy.costs.assign(grid.getCharMap(), grid.getCharMap() + copy.width * copy.height);
  for (const auto &corner : source.getRobotFootprint()) {
    copy.footprint.push_back({corner.x, corner.y});
  }
  return copy;
}

[[noreturn]] void throw_for_nav2(const Failure &failure) {
  switch (failure.cause()) {
    case Cause::StartOutside:
      throw nav2_core::StartOutsideMapBounds(failure.what());
    case Cause::GoalOutside:
      throw nav2_core::GoalOutsideMapBounds(failure.what());
    case Cause::StartOccupied:
      throw nav2_core::StartOccupied(failure.what());
    case Cause::GoalOccupied:
      throw nav2_core::GoalOccupied(failure.what());
    case Cause::TimedOut:
      throw nav2_core::PlannerTimedOut(failure.what());
    case Cause::Cancelled:
      throw nav2_core::PlannerCancelled(failure.what());
    case Cause::NoPath:
      throw nav2_core::NoValidPathCouldBeFound(failure.what());
    case Cause::Invalid:
      break;
  }
  throw nav2_core::PlannerException(failure.what());
}

}  // namespace

class ObcaPlanner : public nav2_core::GlobalPlanner {
 public:
  void configure(const rclcpp_lifecycle::LifecycleNode::WeakPtr &parent, std::string name,
                 std::shared_ptr<tf2_ros::Buffer> /*tf*/,
                 std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) override try {
    const auto node = parent.lock();
    Settings settings;
    settings.visit([&](const char *key, auto &value) {
      nav2_util::declare_parameter_if_not_declared(node, name + "." + key, rclcpp::ParameterValue(value));
      node->get_parameter(name + "." + key, value);
    });
    planner_.emplace(settings);
    costmap_ = costmap;
    clock_ = node->get_clock();
    logger_ = node->get_logger();
  } catch (const Failure &failure) {
    throw_for_nav2(failure);
  }

  void activate() override {}
  void deactivate() override {}

  void cleanup() override {
    planner_.reset();
    costmap_.reset();
  }

  nav_msgs::msg::Path createPlan(const geometry_msgs::msg::PoseStamped &start,
                                 const geometry_msgs::msg::PoseStamped &goal,
                                 std::function<bool()> cancel_checker) override try {
    const Path found =
        planner_.value().plan(copy_of(*costmap_), pose_of(start.pose), pose_of(goal.pose), cancel_checker);
    if (!found.warning.empty()) {
      RCLCPP_WARN(logger_, "%s", found.warning.c_str());
    }
    nav_msgs::msg::Path path;
    path.header.stamp = clock_->now();
    path.header.frame_id = costmap_->getGlobalFrameID();
    for (const Pose &pose : found.poses) {
      auto &stamped = path.poses.emplace_back();
      stamped.header = path.header;
      stamped.pose.position.x = pose.x;
      stamped.pose.position.y = pose.y;
      stamped.pose.orientation.z = std::sin(pose.yaw / 2);
      stamped.pose.orientation.w = std::cos(pose.yaw / 2);
    }
    return path;
  } catch (const Failure &failure) {
    throw_for_nav2(failure);
  }

 private:
  std::optional<Planner> planner_;
  std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap_;
  rclcpp::Clock::SharedPtr clock_;
  rclcpp::Logger logger_ = rclcpp::get_logger("obca_nav2");
};

}  // namespace obca_nav2

PLUGINLIB_EXPORT_CLASS(obca_nav2::ObcaPlanner, nav2_core::GlobalPlanner)
