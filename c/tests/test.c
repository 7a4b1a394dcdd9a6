/* Uses the installed library as a C program would. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: for fork and threads */

#include <math.h>
#include <obca.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define CHECK(condition) check((condition), #condition, __LINE__)
#define REFUSED(call, words) check(!(call) && strstr(obca_error(), words) != NULL, #call, __LINE__)

static void check(bool holds, const char *what, int line) {
  if (!holds) {
    (void)fprintf(stderr, "line %d: %s; the last error is: %s\n", line, what, obca_error());
    abort();
  }
}

enum { states = 5, inputs = 2 };

static const char robot[] =
    "vehicle: {model: diffdrive, shape: {circle: {radius: 0.2}},"
    "  limits: {speed: 1, accel: 1, yaw_rate: 2, yaw_accel: 3}}\n"
    "start: {x: 0.5, y: 0.5}\n"
    "goal: {x: 3.5, y: 0.5, tolerance: {position: 0.05, yaw: 0.1}}";

/* Plans, and returns the greatest y on the way, or NaN if it fails. */
static double detour(obca_planner *planner, const obca_scene *scene) {
  const obca_result *r = obca_plan(planner, scene, NULL);
  CHECK(r != NULL);
  double most = NAN;
  for (size_t k = 0; k < r->trajectory.knots; k++) {
    most = fmax(most, r->trajectory.states[k * states + 1]);
  }
  obca_result_free(r);
  return most;
}

static void plans_checks_and_replans(obca_planner *planner) {
  obca_scene *scene = obca_scene_example("reverse-parking");
  const obca_result *r = obca_plan(planner, scene, NULL);
  CHECK(r && r->status == OBCA_OK && r->min_clearance > 0 && !r->braking && strcmp(r->state_names[3], "speed") == 0);
  CHECK(r->trajectory.t[r->trajectory.knots - 1] == r->duration && strstr(obca_result_json(r), "\"stats\""));
  CHECK(obca_result_save(r, "plan.svg") && remove("plan.svg") == 0);
  REFUSED(obca_result_save(r, "plan.doc"), ".svg");

  const obca_report *report = obca_check(scene, &r->trajectory, NULL);
  CHECK(report && report->status == OBCA_OK && fabs(report->min_clearance - r->min_clearance) < 1e-6);
  obca_report_free(report);
  const double jump[] = {-6, 9.5, 0, -6, 2, 0};
  report = obca_check(scene, &(obca_trajectory){.knots = 2, .state_count = 3, .states = jump}, NULL);
  CHECK(report && report->status == OBCA_FAILED && report->min_clearance < 0 && strstr(report->json, "violations"));
  obca_report_free(report);

  double state[states];
  double input[inputs];
  double accel[3];
  CHECK(obca_result_acceleration(r, 0, accel) && hypot(accel[0], accel[1]) > 0.1 && accel[2] == 0);
  REFUSED(obca_result_acceleration(r, 0, NULL), "acceleration");
  CHECK(obca_result_sample(r, 2, state, input) && state[3] > 0.5 && obca_scene_set_start(scene, state, states));
  const obca_result *next = obca_replan(planner, scene, r, 2, NULL);
  CHECK(next && fabs(next->duration - (r->duration - 2)) < 0.2 && strstr(obca_result_json(next), "warm_started"));

  CHECK(obca_scene_set(scene, "obstacles: [{name: skip, box: {min: [-1, 1], max: [1, 2]}}]"));
  const obca_result *failed = obca_replan(planner, scene, next, 0, NULL);
  obca_scene_free(scene);
  CHECK(failed && failed->status == OBCA_FAILED && failed->trajectory.knots == 0 && strstr(failed->message, "skip"));
  CHECK(failed->reason == OBCA_GOAL_BLOCKED && next->reason == OBCA_NO_REASON);
  CHECK(failed->braking && obca_result_sample(failed->braking, 100, state, NULL) && fabs(state[3]) < 1e-3);
  REFUSED(obca_result_sample(failed, 0, state, input), "no trajectory");
  obca_result_free(r);
  obca_result_free(next);
  obca_result_free(failed);
}

static void takes_grids_and_clouds(obca_planner *planner) {
  enum { width = 40, height = 30, wall = 20, lethal = 254, points = 200 };
  obca_scene *scene = obca_scene_parse(robot);
  obca_grid grid = {.width = width, .height = height, .resolution = 0.1};
  uint8_t costs[height][width] = {0};
  int8_t occupancy[height][width] = {0};
  for (int row = 0; row < wall; row++) {
    costs[row][wall] = lethal;
    occupancy[row][wall] = -1;
  }
  CHECK(obca_scene_set_costs(scene, &grid, &costs[0][0]) && detour(planner, scene) > 2.2);
  CHECK(obca_scene_set_occupancy(scene, &grid, &occupancy[0][0]) && detour(planner, scene) > 2.2);
  grid.unknown_is_free = true;
  CHECK(obca_scene_set_occupancy(scene, &grid, &occupancy[0][0]) && detour(planner, scene) < 0.6);
  occupancy[0][wall] = 1;
  CHECK(obca_scene_set_occupancy(scene, &grid, &occupancy[0][0]) && obca_scene_set(scene, "margin: 0.05"));
  const obca_result *warned = obca_plan(planner, scene, NULL);
  CHECK(warned && strstr(warned->warnings, "set threshold to 1"));
  obca_result_free(warned);

  float scan[points][4] = {{NAN}};
  for (int i = 1; i < points; i++) {
    scan[i][0] = 2;
    scan[i][1] = 0.01F * (float)i;
    scan[i][2] = 1;
  }
  obca_cloud cloud = {.points = scan, .count = points, .dimensions = 3, .stride = sizeof scan[0]};
  CHECK(obca_scene_set_cloud(scene, "scan", &cloud) && detour(planner, scene) > 2.2);
  cloud.z_high = 0.5;
  CHECK(obca_scene_set_cloud(scene, "scan", &cloud) && detour(planner, scene) < 0.6);
  const double post[] = {3.5, 0.5};
  cloud = (obca_cloud){.points = post, .count = 1, .dimensions = 2, .doubles = true};
  CHECK(obca_scene_set_cloud(scene, "post", &cloud) && isnan(detour(planner, scene)));
  cloud.stride = 1;
  REFUSED(obca_scene_set_cloud(scene, "post", &cloud), "stride");
  grid.width = (size_t)-1;
  REFUSED(obca_scene_set_costs(scene, &grid, &costs[0][0]), "cells");
  obca_scene_free(scene);
}

static void drives(void) {
  enum { steps = 200, substeps = 10 };
  const double period = 0.1;
  obca_scene *scene = obca_scene_parse(robot);
  obca_driver *driver = obca_driver_new(scene, "{period: 0.1, lockstep: true, noise: {x: 0.002, y: 0.002}}");
  double x[states] = {0.5, 0.5};
  const obca_command *command = NULL;
  REFUSED(obca_driver_step(driver, 0, x, 3, NULL), "yaw_rate");
  REFUSED(obca_driver_step(driver, 0, (double[states]){5e5, 5.4e6}, states, NULL), "same frame");
  for (int step = 0; step < steps && (!command || command->status != OBCA_ARRIVED); step++) {
    const bool moves_goal = step == 10 && obca_scene_set_goal(scene, (double[]){3, 2, 1}, 3);
    command = obca_driver_step(driver, step * period, x, states, moves_goal ? scene : NULL);
    CHECK(command != NULL);
    for (int i = 0; i < substeps; i++) {
      const double rates[states] = {x[3] * cos(x[2]), x[3] * sin(x[2]), x[4], command->input[0], command->input[1]};
      for (int k = 0; k < states; k++) {
        x[k] += rates[k] * period / substeps;
      }
    }
  }
  CHECK(command->status == OBCA_ARRIVED && hypot(x[0] - 3, x[1] - 2) < 0.05 && command->reason == OBCA_NO_REASON);
  obca_driver_free(driver);
  obca_scene_free(scene);
}

static bool always(void *calls) { return ++*(int *)calls > 0; }

static void cancels_and_refuses(obca_planner *planner) {
  obca_scene *scene = obca_scene_example("parallel-parking");
  int calls = 0;
  const obca_result *r = obca_plan(planner, scene, &(obca_cancel){always, &calls});
  CHECK(r && r->status == OBCA_FAILED && r->reason == OBCA_CANCELLED && calls == 1);
  obca_result_free(r);

  REFUSED(obca_scene_parse("vehicel: 1"), "did you mean \"vehicle\"");
  REFUSED(obca_scene_load("missing.yaml"), "missing.yaml");
  REFUSED(obca_scene_load(NULL), "NULL");
  REFUSED(obca_planner_new("{efort: fast}"), "effort");
  REFUSED(obca_driver_new(scene, NULL), "period");
  REFUSED(obca_scene_set(scene, "{margin: wide}"), "margin");
  REFUSED(obca_scene_set_start(scene, NULL, 3), "NULL");
  REFUSED(obca_check(scene, NULL, NULL), "NULL");
  REFUSED(obca_plan(NULL, scene, NULL), "planner");
  CHECK(obca_scene_set(scene, "{margin: -1}"));
  REFUSED(obca_plan(planner, scene, NULL), "margin");
  obca_scene_free(scene);
  REFUSED(obca_plan(planner, scene, NULL), "freed");
  obca_result_free(NULL);
}

static void *plan_on_a_thread(void *planner) {
  obca_scene *scene = obca_scene_parse(robot);
  CHECK(obca_error()[0] == '\0' && detour(planner, scene) < 0.6);
  obca_scene_free(scene);
  return NULL;
}

static void survives_threads_and_fork(obca_planner *planner) {
  enum { count = 4, patience = 10 };
  pthread_t threads[count];
  for (int i = 0; i < count; i++) {
    CHECK(pthread_create(&threads[i], NULL, plan_on_a_thread, planner) == 0);
  }
  for (int i = 0; i < count; i++) {
    CHECK(pthread_join(threads[i], NULL) == 0);
  }
  const pid_t child = fork();
  if (child == 0) {
    alarm(patience);
    REFUSED(obca_scene_parse(robot), "fork");
    obca_planner_free(planner);
    _exit(0);
  }
  int status = 1;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
}

int main(void) {
  obca_planner *planner = obca_planner_new(NULL);
  plans_checks_and_replans(planner);
  takes_grids_and_clouds(planner);
  drives();
  cancels_and_refuses(planner);
  survives_threads_and_fork(planner);
  obca_planner_free(planner);
  return 0;
}
