/* Each function of the header checks the process, and calls its twin in Go. Go's threads do not survive a fork, so in
 * the child that call would hang. */
#include "entry.h"

#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "_cgo_export.h"

static pid_t loaded_in;

/* Each thread's message is on the heap. Go puts all of a library's thread-local storage into a block that has only
 * a few bytes to spare for one that is loaded as a plugin. */
static pthread_key_t last_error;

__attribute__((constructor)) static void set_up(void) {
  loaded_in = getpid();
  pthread_key_create(&last_error, free);
}

void entry_set_error(const char *message) {
  free(pthread_getspecific(last_error));
  pthread_setspecific(last_error, strdup(message));
}

bool entry_cancelled(const obca_cancel *cancel) { return cancel->requested(cancel->data); }

static bool usable(void) {
  if (getpid() != loaded_in) {
    entry_set_error("obca cannot be used after fork: call exec in the child, or load the library only there");
    return false;
  }
  return true;
}

/* An opaque pointer is a Go handle, and is never dereferenced. */
static uintptr_t handle(const void *object) { return (uintptr_t)object; }
static void *object(uintptr_t handle) { return (void *)handle; } /* NOLINT(performance-no-int-to-ptr) */

static void release(uintptr_t handle) {
  if (handle != 0 && usable()) {
    goRelease(handle);
  }
}

static uintptr_t result_handle(const obca_result *result) { return result ? result->handle : 0; }

const char *obca_error(void) {
  const char *message = pthread_getspecific(last_error);
  return message ? message : "";
}

/* Go has no const, and changes nothing that it is given. */

obca_scene *obca_scene_load(const char *path) { return usable() ? object(goSceneLoad((char *)path)) : NULL; }

obca_scene *obca_scene_parse(const char *text) { return usable() ? object(goSceneParse((char *)text)) : NULL; }

obca_scene *obca_scene_example(const char *name) { return usable() ? object(goSceneExample((char *)name)) : NULL; }

void obca_scene_free(obca_scene *scene) { release(handle(scene)); }

bool obca_scene_set(obca_scene *scene, const char *changes) {
  return usable() && goSceneSet(handle(scene), (char *)changes);
}

bool obca_scene_set_start(obca_scene *scene, const double *state, size_t count) {
  return usable() && goSceneSetEnd(handle(scene), false, (double *)state, count);
}

bool obca_scene_set_goal(obca_scene *scene, const double *state, size_t count) {
  return usable() && goSceneSetEnd(handle(scene), true, (double *)state, count);
}

bool obca_scene_set_occupancy(obca_scene *scene, const obca_grid *grid, const int8_t *cells) {
  return usable() && goSceneSetGrid(handle(scene), (obca_grid *)grid, (uint8_t *)cells, false);
}

bool obca_scene_set_costs(obca_scene *scene, const obca_grid *grid, const uint8_t *cells) {
  return usable() && goSceneSetGrid(handle(scene), (obca_grid *)grid, (uint8_t *)cells, true);
}

bool obca_scene_set_cloud(obca_scene *scene, const char *name, const obca_cloud *cloud) {
  return usable() && goSceneSetCloud(handle(scene), (char *)name, (obca_cloud *)cloud);
}

obca_planner *obca_planner_new(const char *options) { return usable() ? object(goPlannerNew((char *)options)) : NULL; }

void obca_planner_free(obca_planner *planner) { release(handle(planner)); }

const obca_result *obca_plan(obca_planner *planner, const obca_scene *scene, const obca_cancel *cancel) {
  return usable() ? goPlan(handle(planner), handle(scene), false, 0, 0, (obca_cancel *)cancel) : NULL;
}

const obca_result *obca_replan(obca_planner *planner, const obca_scene *scene, const obca_result *last, double elapsed,
                               const obca_cancel *cancel) {
  return usable() ? goPlan(handle(planner), handle(scene), true, result_handle(last), elapsed, (obca_cancel *)cancel)
                  : NULL;
}

bool obca_result_sample(const obca_result *result, double t, double *state, double *input) {
  return usable() && goResultSample(result_handle(result), t, state, input);
}

bool obca_result_acceleration(const obca_result *result, double t, double *acceleration) {
  return usable() && goResultAcceleration(result_handle(result), t, acceleration);
}

bool obca_result_save(const obca_result *result, const char *path) {
  return usable() && goResultSave(result_handle(result), (char *)path);
}

const char *obca_result_json(const obca_result *result) {
  return usable() ? goResultJSON(result_handle(result)) : NULL;
}

void obca_result_free(const obca_result *result) { release(result_handle(result)); }

const obca_report *obca_check(const obca_scene *scene, const obca_trajectory *trajectory, const obca_cancel *cancel) {
  return usable() ? goCheck(handle(scene), (obca_trajectory *)trajectory, (obca_cancel *)cancel) : NULL;
}

const obca_report *obca_check_text(const obca_scene *scene, const char *text, const obca_cancel *cancel) {
  return usable() ? goCheckText(handle(scene), (char *)text, (obca_cancel *)cancel) : NULL;
}

void obca_report_free(const obca_report *report) { release(report ? report->handle : 0); }

obca_driver *obca_driver_new(const obca_scene *scene, const char *options) {
  return usable() ? object(goDriverNew(handle(scene), (char *)options)) : NULL;
}

void obca_driver_free(obca_driver *driver) { release(handle(driver)); }

const obca_command *obca_driver_step(obca_driver *driver, double t, const double *state, size_t count,
                                     const obca_scene *scene) {
  return usable() ? goDriverStep(handle(driver), t, (double *)state, count, handle(scene)) : NULL;
}
