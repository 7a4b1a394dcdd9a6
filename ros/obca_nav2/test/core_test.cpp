#include "../src/core.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <optional>

namespace obca_nav2 {
namespace {

constexpr uint8_t inscribed = 253, lethal = 254, unknown = 255;
constexpr Pose west{-3, 0, 0}, east{3, 0, 0};

// A room of 10 m by 6 m about the origin, for a robot of 0.6 m by 0.4 m.
Costmap room() {
  constexpr size_t width = 200;
  constexpr size_t height = 120;
  return {width,
          height,
          0.05,
          {-5, -3},
          std::vector<uint8_t>(width * height),
          {{0.4, 0.2}, {-0.2, 0.2}, {-0.2, -0.2}, {0.4, -0.2}}};
}

Costmap with(Costmap map, Point low, Point high, uint8_t cost) {
  for (size_t i = 0; i < map.costs.size(); i++) {
    const size_t row = i / map.width;
    const double x = map.origin.x + (static_cast<double>(i % map.width) + 0.5) * map.resolution;
    const double y = map.origin.y + (static_cast<double>(row) + 0.5) * map.resolution;
    if (x > low.x && x < high.x && y > low.y && y < high.y) {
      map.costs[i] = cost;
    }
  }
  return map;
}

Costmap walled(uint8_t cost) { return with(room(), {0, -3}, {0.2, 3}, cost); }

std::optional<Cause> cause(const Settings &settings, const Costmap &map, Pose start, Pose goal,
                           const obca::Cancel &cancel = {}) {
  try {
    Planner(settings).plan(map, start, goal, cancel);
    return std::nullopt;
  } catch (const Failure &failure) {
    return failure.cause();
  }
}

// What a controller sees in a path.
struct Steps {
  double shortest = INFINITY, longest = 0, reverse = 0;
  int reversals = 0, gear_changes = 0;
};

Steps steps_of(const std::vector<Pose> &poses) {
  Steps s;
  Point last{};
  double gear = 0;
  for (size_t i = 1; i < poses.size(); i++) {
    const Point step{poses[i].x - poses[i - 1].x, poses[i].y - poses[i - 1].y};
    const double length = std::hypot(step.x, step.y);
    const double ahead = step.x * std::cos(poses[i].yaw) + step.y * std::sin(poses[i].yaw);
    s.shortest = std::min(s.shortest, length);
    s.longest = std::max(s.longest, length);
    s.reverse += ahead < 0 ? length : 0;
    s.reversals += step.x * last.x + step.y * last.y < 0 ? 1 : 0;
    s.gear_changes += ahead * gear < 0 ? 1 : 0;
    last = step;
    gear = ahead;
  }
  return s;
}

TEST(Core, EachModelGoesRoundAWallWithRoomToSpare) {
  for (const char *model : {"diffdrive", "omni", "car"}) {
    SCOPED_TRACE(model);
    Settings settings;
    settings.motion_model = model;
    const auto poses = Planner(settings).plan(with(room(), {0, -3}, {0.2, 1}, lethal), west, east).poses;
    EXPECT_NEAR(poses.front().x, west.x, 1e-3);
    EXPECT_NEAR(poses.back().x, east.x, 1e-3);
    EXPECT_NEAR(poses.back().yaw, east.yaw, 1e-3);
    for (const Pose &pose : poses) {
      EXPECT_GT(std::hypot(pose.x - 0.1, pose.y - 1), 0.2 + 0.9 * settings.preferred_margin);
    }
    EXPECT_GT(steps_of(poses).shortest, 1e-3);
    EXPECT_LT(steps_of(poses).longest, 0.1);
  }
}

TEST(Core, ItTurnsRoundRatherThanReverseFar) {
  Settings settings;
  settings.max_reverse_speed = settings.max_speed;
  EXPECT_LT(steps_of(Planner(settings).plan(room(), east, west).poses).reverse, 0.3);
  settings.reverse_cost = 0;
  EXPECT_GT(steps_of(Planner(settings).plan(room(), east, west).poses).reverse, 5);
}

TEST(Core, EachChangeOfGearIsAReversalOfSteps) {
  Settings settings;
  settings.motion_model = "car";
  settings.minimum_turning_radius = 1;
  const Costmap street = with(with(room(), {-5, 0.7}, {5, 3}, lethal), {-5, -3}, {5, -0.7}, lethal);
  const Steps steps = steps_of(Planner(settings).plan(street, {0, 0, 0}, {0, 0, M_PI}).poses);
  EXPECT_GE(steps.gear_changes, 2);
  EXPECT_EQ(steps.reversals, steps.gear_changes);
  EXPECT_GT(steps.shortest, 1e-3);
}

TEST(Core, ATurnOnTheSpotEndsInTheGoalsHeading) {
  const auto poses = Planner({}).plan(room(), west, {west.x, west.y, 1}).poses;
  EXPECT_NEAR(poses.back().yaw, 1, 1e-3);
  EXPECT_GT(steps_of(poses).shortest, 1e-3);
  EXPECT_EQ(Planner({}).plan(room(), west, west).poses.size(), 1U);
}

TEST(Core, OnlyLethalAndUnwantedUnknownCellsBlock) {
  Settings settings;
  EXPECT_EQ(cause(settings, walled(inscribed), west, east), std::nullopt);
  EXPECT_EQ(cause(settings, walled(unknown), west, east), std::nullopt);
  EXPECT_EQ(cause(settings, walled(lethal), west, east), Cause::NoPath);
  EXPECT_EQ(cause(settings, with(walled(lethal), {-1, 1}, {1, 1.5}, inscribed), west, east), std::nullopt);
  settings.allow_unknown = false;
  EXPECT_EQ(cause(settings, walled(unknown), west, east), Cause::NoPath);
}

TEST(Core, ARobotInsideTheMarginGetsAPathAndAWarning) {
  EXPECT_NE(Planner({}).plan(walled(lethal), {-0.41, 0, 0}, west).warning.find("the start is only"), std::string::npos);
}

TEST(Core, EachFailureHasItsCause) {
  Settings settings;
  EXPECT_EQ(cause(settings, room(), {-6, 0, 0}, east), Cause::StartOutside);
  EXPECT_EQ(cause(settings, room(), west, {0, NAN, 0}), Cause::GoalOutside);
  EXPECT_EQ(cause(settings, walled(lethal), {0, 0, 0}, east), Cause::StartOccupied);
  EXPECT_EQ(cause(settings, walled(lethal), west, {0, 0, 0}), Cause::GoalOccupied);
  EXPECT_EQ(cause(settings, room(), west, east, [] { return true; }), Cause::Cancelled);
  settings.tolerance = 0.05;
  EXPECT_EQ(cause(settings, walled(lethal), west, {0, 0, 0}), Cause::GoalOccupied);
  settings.tolerance = 0.6;
  EXPECT_EQ(cause(settings, walled(lethal), west, {0, 0, 0}), std::nullopt);
  settings.max_planning_time = 1e-9;
  EXPECT_EQ(cause(settings, room(), west, east), Cause::TimedOut);
}

TEST(Core, BadSettingsAreRefusedAtOnce) {
  for (const auto spoil : {+[](Settings &s) { s.motion_model = "tank"; }, +[](Settings &s) { s.max_accel = -1; },
                           +[](Settings &s) { s.effort = "none"; }, +[](Settings &s) { s.scenario = "{marign: 1}"; }}) {
    Settings settings;
    spoil(settings);
    EXPECT_THROW(Planner{settings}, Failure);
  }
}

}  // namespace
}  // namespace obca_nav2
