/* obca: quick, verified, collision-free manoeuvres in tight spaces.
 *
 * Units are metres, seconds and radians. Text is UTF-8. Scenarios and options are JSON or YAML.
 *
 * Errors. A function that fails returns NULL or false, and obca_error says why. A plan that finds nothing is no
 * error: it is a result with the status OBCA_FAILED.
 *
 * Memory. Every argument is copied before the function returns. Free each object once, with its own function, in
 * any order. Those take NULL too. Later versions may add members at the end of the structs that the library makes.
 *
 * Threads. Any function may be called from any thread. Calls on one planner or driver take turns. Only freeing an
 * object must not overlap its use. In a child of fork, every call is an error until it has called exec.
 */
#ifndef OBCA_H
#define OBCA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The message of this thread's last error. It is valid until the next one. */
const char *obca_error(void);

/* ---- Scenes */

typedef struct obca_scene obca_scene;

/* These read and validate a scenario: a file with the files that it names, its text, or one that is built in. */
obca_scene *obca_scene_load(const char *path);
obca_scene *obca_scene_parse(const char *text);
obca_scene *obca_scene_example(const char *name);
void obca_scene_free(obca_scene *scene);

/* A setter that fails changes nothing. The whole scene is validated again when it is used. */

/* Replaces top-level keys, as in "{margin: 0.1, obstacles: []}". A key whose value is null is removed, and
 * goal and goals replace each other. */
bool obca_scene_set(obca_scene *scene, const char *changes);

/* These take the first count states in the vehicle's order, such as x, y and yaw. The others, and any NaN, are as if
 * left out of a file. The goal keeps its tolerance. */
bool obca_scene_set_start(obca_scene *scene, const double *state, size_t count);
bool obca_scene_set_goal(obca_scene *scene, const double *state, size_t count);

/* A grid's cells come row by row, from the origin, as in ROS. Everything outside it is blocked. */
typedef struct obca_grid {
  size_t width, height;
  double resolution; /* metres per cell */
  double origin[3];  /* x, y and yaw of the lower left corner */
  int threshold;     /* a cell is blocked from this value up; 0 is 50 for occupancy, and 254 for costs */
  bool unknown_is_free;
} obca_grid;

/* These replace the map: by an OccupancyGrid's percentages, where -1 is unknown, or by a costmap's, where 255 is. */
bool obca_scene_set_occupancy(obca_scene *scene, const obca_grid *grid, const int8_t *cells);
bool obca_scene_set_costs(obca_scene *scene, const obca_grid *grid, const uint8_t *cells);

/* A ball round each point. One with a NaN or an infinite coordinate is passed over. */
typedef struct obca_cloud {
  const void *points;
  size_t count;
  size_t dimensions; /* 2 or 3 coordinates, at the start of each point */
  size_t stride;     /* bytes from one point to the next; 0 if they are packed */
  bool doubles;      /* or else floats */
  double radius;
  double z_low, z_high; /* unless both are 0, only the points between these heights count */
} obca_cloud;

/* Adds an obstacle, in place of any that has its name. */
bool obca_scene_set_cloud(obca_scene *scene, const char *name, const obca_cloud *cloud);

/* ---- Planning */

/* The values are the exit codes of the obca program. */
typedef enum obca_status {
  OBCA_OK = 0,       /* no contact, and the margin is kept, at every instant */
  OBCA_FAILED = 1,   /* no trajectory, or one that breaks a limit or the dynamics */
  OBCA_TIGHT = 3,    /* no contact, but less than the margin */
  OBCA_COLLIDING = 4 /* the trajectory overlaps an obstacle */
} obca_status;

/* Why a plan failed. Later versions may add more: treat one that you do not know as OBCA_UNDECIDED. */
typedef enum obca_reason {
  OBCA_NO_REASON = 0,     /* it did not fail */
  OBCA_START_BLOCKED = 1, /* the vehicle cannot be at that place */
  OBCA_GOAL_BLOCKED = 2,
  OBCA_VIA_BLOCKED = 3,
  OBCA_NO_WAY = 4,    /* it is proven that no trajectory exists */
  OBCA_UNDECIDED = 5, /* none was found within the budget, but there may be one */
  OBCA_TIMEOUT = 6,
  OBCA_CANCELLED = 7
} obca_reason;

/* Each input is held until the next time. */
typedef struct obca_trajectory {
  size_t knots, state_count, input_count;
  const double *t;      /* knots */
  const double *states; /* knots rows of state_count */
  const double *inputs; /* knots - 1 rows of input_count */
} obca_trajectory;

typedef struct obca_result {
  uintptr_t handle; /* private */
  obca_status status;
  const char *message;  /* why the status is not OBCA_OK, or "" */
  const char *warnings; /* a line for each thing in the input that is probably not meant, or "" */
  double duration, cost;
  double min_clearance;       /* a lower bound over the whole motion; INFINITY with no obstacles or no trajectory */
  obca_trajectory trajectory; /* a failed plan's has no knots */
  const char *const *state_names, *const *input_names;
  /* After a failed replan, a verified way to stop, or NULL. It can be sampled, and is freed with this result. */
  const struct obca_result *braking;
  /* A fleet's result has no knots of its own, but a result with a name for each vehicle. They are freed with it. */
  size_t vehicle_count;
  const struct obca_result *const *vehicles;
  const char *name;
  obca_reason reason;
} obca_result;

/* While a function works, it calls requested(data) about every millisecond, on the caller's thread. Once that is true,
 * a plan returns promptly with the best verified trajectory so far, or else fails. It must return normally. */
typedef struct obca_cancel {
  bool (*requested)(void *data);
  void *data;
} obca_cancel;

/* A planner keeps the compiled vehicle and map, and its last solution. */
typedef struct obca_planner obca_planner;

/* options is NULL, or flags of obca plan, as in "{effort: fast, timeout: 0.5}". */
obca_planner *obca_planner_new(const char *options);
void obca_planner_free(obca_planner *planner);

/* cancel may be NULL. */
const obca_result *obca_plan(obca_planner *planner, const obca_scene *scene, const obca_cancel *cancel);

/* Plans for a vehicle that has followed last, which may be NULL, for the elapsed seconds. The scene is as it is now:
 * its start is the present state, and its obstacles' times count from now. */
const obca_result *obca_replan(obca_planner *planner, const obca_scene *scene, const obca_result *last, double elapsed,
                               const obca_cancel *cancel);

/* Writes the state and the input at a time, by the true dynamics. Either may be NULL. */
bool obca_result_sample(const obca_result *result, double t, double *state, double *input);

/* Writes the reference point's acceleration at a time along x, y and z, without gravity: a flight controller's feed-forward. */
bool obca_result_acceleration(const obca_result *result, double t, double *acceleration);

/* Writes .json or .csv, or draws .svg, .png or .gif. */
bool obca_result_save(const obca_result *result, const char *path);

/* The result file, with every key. It is freed with the result. */
const char *obca_result_json(const obca_result *result);

void obca_result_free(const obca_result *result);

/* ---- Checking */

typedef struct obca_report {
  uintptr_t handle; /* private */
  obca_status status;
  const char *message, *warnings;
  double min_clearance;
  const char *json; /* with each contact and violation */
} obca_report;

/* Verifies anyone's trajectory at every instant. With NULL for inputs the poses alone are judged, and a row may be
 * just x, y and yaw. With NULL for t too, they are a path. cancel may be NULL. */
const obca_report *obca_check(const obca_scene *scene, const obca_trajectory *trajectory, const obca_cancel *cancel);

/* The same for the text of a file that obca check reads, such as a fleet's result. */
const obca_report *obca_check_text(const obca_scene *scene, const char *text, const obca_cancel *cancel);
void obca_report_free(const obca_report *report);

/* ---- Driving */

typedef enum obca_drive_status {
  OBCA_DRIVING = 0,  /* it follows a manoeuvre */
  OBCA_STOPPING = 1, /* it has none to go on with, and brakes, or first moves clear of an obstacle that overlaps it */
  OBCA_WAITING = 2,  /* it stands, short of its goal */
  OBCA_ARRIVED = 3   /* it stands within the goal's tolerance */
} obca_drive_status;

typedef struct obca_command {
  obca_drive_status status;
  size_t state_count, input_count;
  const double *input;    /* to take effect at t plus the delay, for one period, whatever the status */
  const double *estimate; /* the filtered state at t */
  const char *message;    /* why it is stopping or waiting, or "" */
  const char *warnings;   /* a line for each fault of the measurement, or "" */
  obca_reason reason;     /* why planning failed, while that is what the message says */
} obca_command;

typedef struct obca_driver obca_driver;

/* options is as in "{period: 0.1, delay: 0.1, noise: {x: 0.03, y: 0.03}, lockstep: false}". It needs the period. */
obca_driver *obca_driver_new(const obca_scene *scene, const char *options);
void obca_driver_free(obca_driver *driver);

/* Takes all count states as measured at t, with NaN for any that is missing. scene is NULL unless it has changed; its
 * times then count from t. The command belongs to the driver, and is valid until its next step. */
const obca_command *obca_driver_step(obca_driver *driver, double t, const double *state, size_t count,
                                     const obca_scene *scene);

#ifdef __cplusplus
}
#endif

#endif
