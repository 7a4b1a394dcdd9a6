#include "core.hpp"

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>

namespace obca_nav2 {
namespace {

// Joins values into YAML, whatever the program's locale.
template <typename... Parts>
std::string yaml(const Parts &...parts) {
  constexpr int exact_digits = 17;
  std::ostringstream out;
  out.imbue(std::locale::classic());
  out.precision(exact_digits);
  (out << ... << parts);
  return out.str();
}

std::string vehicle(const Settings &s, const std::vector<Point> &footprint) {
  std::string common = "shape: {polygon: [";
  for (const Point &corner : footprint) {
    common += yaml("[", corner.x, ", ", corner.y, "], ");
  }
  common += yaml("]}, limits: {accel: ", s.max_accel, ", ");
  const std::string speed = yaml("[", 0 - s.max_reverse_speed, ", ", s.max_speed, "]");
  const std::string turning = yaml(", yaw_rate: ", s.max_yaw_rate, ", yaw_accel: ", s.max_yaw_accel, "}}");
  if (s.motion_model == "diffdrive") {
    return yaml("{model: diffdrive, ", common, "speed: ", speed, turning);
  }
  if (s.motion_model == "omni") {
    return yaml("{model: omni, ", common, "vx: ", speed, ", vy: ", s.max_speed, turning);
  }
  if (s.motion_model == "car") {
    return yaml("{model: car, wheelbase: ", s.wheelbase, ", ", common, "speed: ", speed,
                ", steer: ", std::atan(s.wheelbase / s.minimum_turning_radius), ", steer_rate: ", s.max_steer_rate,
                "}}");
  }
  throw Failure(Cause::Invalid, "motion_model is " + s.motion_model + ": expected diffdrive, omni or car");
}

obca::Scene scene_of(const Settings &s, const std::vector<Point> &footprint) {
  // The ends are set later, as numbers.
  auto scene = obca::Scene::parse(
      yaml("{vehicle: ", vehicle(s, footprint),
           ", start: {x: 0, y: 0}, goal: {x: 0, y: 0, tolerance: {position: ", s.tolerance, ", yaw: ", s.yaw_tolerance,
           "}}, margin: ", s.margin, ", preferred_margin: ", std::max(s.preferred_margin, s.margin),
           ", cost: {reverse: ", s.reverse_cost, ", gear_change: ", s.gear_change_cost, "}}"));
  scene.set(s.scenario);
  return scene;
}

// Also tries the settings out, so that a bad one stops the server's configuration and not its first plan.
obca::Planner planner_of(const Settings &s) try {
  scene_of(s, {{-1, -1}, {1, -1}, {0, 1}});
  return obca::Planner(yaml("{effort: ", s.effort, ", timeout: ", s.max_planning_time, "}"));
} catch (const obca::Error &error) {
  throw Failure(Cause::Invalid, error.what());
}

bool holds(const Costmap &map, const Pose &pose) {
  const double column = (pose.x - map.origin.x) / map.resolution;
  const double row = (pose.y - map.origin.y) / map.resolution;
  return column >= 0 && row >= 0 && column < static_cast<double>(map.width) && row < static_cast<double>(map.height);
}

Cause cause_of(obca_reason reason) {
  switch (reason) {
    case OBCA_START_BLOCKED:
      return Cause::StartOccupied;
    case OBCA_GOAL_BLOCKED:
      return Cause::GoalOccupied;
    case OBCA_TIMEOUT:
      return Cause::TimedOut;
    default:
      return Cause::NoPath;
  }
}

struct Instant {
  double t;
  bool fixed;  // an end, or a change of gear
};

// When the vehicle changes gear. An omni base has none.
std::vector<Instant> cusps(const obca::Result &result) {
  constexpr double standing = 1e-3;  // m/s
  const obca_trajectory &rows = result->trajectory;
  const auto *const last_name = result->state_names + rows.state_count;
  if (std::find(result->state_names, last_name, std::string("speed")) == last_name) {
    return {};
  }
  const std::vector<double> speed = result.column("speed");
  std::vector<Instant> found;
  double gear = 0;
  for (size_t k = 0; k < speed.size(); k++) {
    if (std::abs(speed[k]) <= standing) {
      continue;
    }
    if (speed[k] * gear < 0) {
      const double share = std::max(speed[k - 1] / (speed[k - 1] - speed[k]), 0.0);
      found.push_back({rows.t[k - 1] + share * (rows.t[k] - rows.t[k - 1]), true});
    }
    gear = speed[k];
  }
  return found;
}

// Instants so close that the vehicle moves well under the spacing between them.
std::vector<Instant> instants(const obca::Result &result, double spacing) {
  constexpr double samples_per_pose = 3;
  const obca_trajectory &rows = result->trajectory;
  const std::vector<double> x = result.column("x");
  const std::vector<double> y = result.column("y");
  std::vector<Instant> all = cusps(result);
  for (size_t k = 0; k + 1 < rows.knots; k++) {
    const int parts = static_cast<int>(samples_per_pose * (1 + std::hypot(x[k + 1] - x[k], y[k + 1] - y[k]) / spacing));
    for (int part = 0; part < parts; part++) {
      all.push_back({rows.t[k] + (rows.t[k + 1] - rows.t[k]) * part / parts, k == 0 && part == 0});
    }
  }
  all.push_back({result->duration, true});
  std::stable_sort(all.begin(), all.end(), [](const Instant &a, const Instant &b) { return a.t < b.t; });
  return all;
}

std::vector<Pose> poses_of(const obca::Result &result, double spacing) {
  constexpr double same_place = 1e-3;  // m
  constexpr double least_share = 0.7;  // of the spacing, between poses that are not fixed
  std::vector<Pose> poses;
  bool last_fixed = false;
  for (const Instant &instant : instants(result, spacing)) {
    const std::vector<double> state = result.sample(instant.t).state;
    const Pose pose{state[0], state[1], std::remainder(state[2], 2 * M_PI)};
    const double step = poses.empty() ? spacing : std::hypot(pose.x - poses.back().x, pose.y - poses.back().y);
    if (instant.fixed && step < (last_fixed ? same_place : (1 - least_share) * spacing)) {
      poses.back() = pose;
    } else if (instant.fixed || step >= least_share * spacing) {
      poses.push_back(pose);
    } else {
      continue;
    }
    last_fixed = instant.fixed;
  }
  return poses;
}

}  // namespace

Planner::Planner(const Settings &settings) : settings_(settings), planner_(planner_of(settings)) {}

Path Planner::plan(const Costmap &costmap, const Pose &start, const Pose &goal, const obca::Cancel &cancel) try {
  if (costmap.costs.size() != costmap.width * costmap.height) {
    throw Failure(Cause::Invalid, "the costmap's cells do not match its size");
  }
  if (!holds(costmap, start)) {
    throw Failure(Cause::StartOutside, yaml("the start (", start.x, ", ", start.y, ") is outside the costmap"));
  }
  if (!holds(costmap, goal)) {
    throw Failure(Cause::GoalOutside, yaml("the goal (", goal.x, ", ", goal.y, ") is outside the costmap"));
  }
  obca::Scene scene = scene_of(settings_, costmap.footprint);
  scene.set_start({start.x, start.y, start.yaw});
  scene.set_goal({goal.x, goal.y, goal.yaw});
  // Only lethal cells block. Inflation stands for the footprint, which the planner has exactly.
  const obca_grid grid{
      costmap.width,          costmap.height, costmap.resolution, {costmap.origin.x, costmap.origin.y, 0}, 0,
      settings_.allow_unknown};
  scene.set_costs(grid, costmap.costs.data());

  bool cancelled = false;
  const obca::Result result = planner_.plan(scene, [&] { return cancelled = cancel && cancel(); });
  if (cancelled) {
    throw Failure(Cause::Cancelled, "planning was cancelled");
  }
  if (result->status != OBCA_OK && result->status != OBCA_TIGHT) {
    throw Failure(cause_of(result->reason), result->message);
  }
  return {poses_of(result, costmap.resolution), result->message};
} catch (const obca::Error &error) {
  throw Failure(Cause::Invalid, error.what());
}

}  // namespace obca_nav2
