// Uses the installed wrapper as a C++ program would.
#include <gtest/gtest.h>

#include <cmath>
#include <obca.hpp>
#include <thread>

namespace {

TEST(Wrapper, PlansChecksAndReplans) {
  auto scene = obca::Scene::example("reverse-parking");
  obca::Planner planner("{effort: fast}");
  const obca::Result first = planner.plan(scene);
  ASSERT_TRUE(first.ok()) << first->message;
  EXPECT_EQ(first.column("x").front(), -6);
  EXPECT_EQ(first.column("accel").size(), first->trajectory.knots - 1);
  EXPECT_EQ(obca::check(scene, first->trajectory)->status, OBCA_OK);
  scene.set_start(first.sample(1).state);
  EXPECT_NEAR(planner.replan(scene, first, 1)->duration, first->duration - 1, 0.2);
}

TEST(Wrapper, AWayToBrakeOutlivesItsResult) {
  auto scene = obca::Scene::example("reverse-parking");
  scene.set_start({-6, 8, 0, 1});
  scene.set("obstacles: [{box: {min: [-1, 1], max: [1, 2]}}]");
  const auto stop = obca::Planner().replan(scene, std::nullopt, 0).braking();
  ASSERT_TRUE(stop);
  EXPECT_NEAR(stop->sample(10).state[0], -5.5, 0.01);
}

TEST(Wrapper, PlansAFleet) {
  const auto scene = obca::Scene::parse(R"(
vehicle: {model: diffdrive, shape: {circle: {radius: 0.2}}, limits: {speed: 1, accel: 1, yaw_rate: 2, yaw_accel: 3}}
fleet:
  - {name: east, start: {x: 0, y: 0}, goal: {x: 3, y: 0}}
  - {name: west, start: {x: 3, y: 0}, goal: {x: 0, y: 0}})");
  const obca::Result whole = obca::Planner().plan(scene);
  ASSERT_EQ(whole.vehicles().size(), 2U);
  EXPECT_STREQ(whole.vehicles()[1]->name, "west");
  EXPECT_NEAR(whole.vehicles()[1].sample(whole->duration).state[0], 0, 1e-3);
  EXPECT_EQ(obca::check(scene, whole.json())->status, OBCA_OK);
}

TEST(Wrapper, BadInputThrows) {
  EXPECT_THROW(obca::Scene::example("nowhere"), obca::Error);
  EXPECT_THROW(obca::Planner("{effort: none}"), obca::Error);
  EXPECT_THROW(obca::Scene::example("reverse-parking").set_goal(std::vector<double>(6)), obca::Error);
}

TEST(Wrapper, CancelsOnTheCallersThreadAndRethrows) {
  const auto scene = obca::Scene::example("trailer-dock");
  obca::Planner planner("{effort: best}");
  int calls = 0;
  const auto caller = std::this_thread::get_id();
  const auto second_call_throws = [&] {
    EXPECT_EQ(std::this_thread::get_id(), caller);
    return ++calls == 2 ? throw std::domain_error("stop") : false;
  };
  EXPECT_THROW(planner.plan(scene, second_call_throws), std::domain_error);
  EXPECT_EQ(calls, 2);
  EXPECT_TRUE(planner.plan(scene, [] { return false; }).ok());
}

TEST(Wrapper, Drives) {
  obca::Driver driver(obca::Scene::example("reverse-parking"), "{period: 0.1, lockstep: true}");
  const obca::Command first = driver.step(0, {-6, 9.5, 0, 0, 0});
  EXPECT_EQ(first.status, OBCA_DRIVING);
  EXPECT_GT(first.input[0], 0);
  EXPECT_NE(driver.step(0.1, {NAN, 9.5, 0, 0.1, 0}).warnings.find('x'), std::string::npos);
}

}  // namespace
