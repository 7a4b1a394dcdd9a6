// All of the Nav2 plugin that needs no ROS.
#ifndef OBCA_NAV2_CORE_HPP
#define OBCA_NAV2_CORE_HPP

#include <cstdint>
#include <obca.hpp>
#include <stdexcept>
#include <string>
#include <vector>

namespace obca_nav2 {

// The plugin's parameters. docs/nav2.md explains each.
struct Settings {
  std::string motion_model = "diffdrive";
  double max_speed = 0.5, max_reverse_speed = 0.25, max_accel = 1;
  double max_yaw_rate = 1, max_yaw_accel = 2;
  double minimum_turning_radius = 0.5, wheelbase = 0.3, max_steer_rate = 1.5;
  double margin = 0.02, preferred_margin = 0.3;
  double reverse_cost = 4, gear_change_cost = 2;
  double tolerance = 0, yaw_tolerance = 0;
  bool allow_unknown = true;
  double max_planning_time = 5;
  std::string effort = "balanced";
  std::string scenario;

  // Calls visitor(name, member) for each.
  template <typename Visitor>
  void visit(Visitor visitor) {
    visitor("motion_model", motion_model);
    visitor("max_speed", max_speed);
    visitor("max_reverse_speed", max_reverse_speed);
    visitor("max_accel", max_accel);
    visitor("max_yaw_rate", max_yaw_rate);
    visitor("max_yaw_accel", max_yaw_accel);
    visitor("minimum_turning_radius", minimum_turning_radius);
    visitor("wheelbase", wheelbase);
    visitor("max_steer_rate", max_steer_rate);
    visitor("margin", margin);
    visitor("preferred_margin", preferred_margin);
    visitor("reverse_cost", reverse_cost);
    visitor("gear_change_cost", gear_change_cost);
    visitor("tolerance", tolerance);
    visitor("yaw_tolerance", yaw_tolerance);
    visitor("allow_unknown", allow_unknown);
    visitor("max_planning_time", max_planning_time);
    visitor("effort", effort);
    visitor("scenario", scenario);
  }
};

struct Point {
  double x, y;
};

struct Pose {
  double x, y, yaw;
};

// A copy of the costmap, so that its lock is not held while planning.
struct Costmap {
  size_t width = 0, height = 0;
  double resolution = 0;
  Point origin{};
  std::vector<uint8_t> costs;
  std::vector<Point> footprint;
};

// Each but Invalid has an exception of its name in Nav2.
enum class Cause { StartOutside, GoalOutside, StartOccupied, GoalOccupied, TimedOut, Cancelled, NoPath, Invalid };

class Failure : public std::runtime_error {
 public:
  Failure(Cause cause, const std::string &message) : std::runtime_error(message), cause_(cause) {}
  Cause cause() const { return cause_; }

 private:
  Cause cause_;
};

struct Path {
  // About a cell apart. There is one at each change of gear, and no place repeats: controllers find a cusp by the
  // reversal of successive steps.
  std::vector<Pose> poses;
  std::string warning;
};

// Its constructor and plan throw Failure.
class Planner {
 public:
  explicit Planner(const Settings &settings);

  Path plan(const Costmap &costmap, const Pose &start, const Pose &goal, const obca::Cancel &cancel = {});

 private:
  Settings settings_;
  obca::Planner planner_;
};

}  // namespace obca_nav2

#endif
