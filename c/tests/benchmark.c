/* What the C interface adds to a reverse-parking plan: the whole call, less the planner's own time. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: for the clock */

#include <obca.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static double now_ms(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return 1e3 * (double)t.tv_sec + 1e-6 * (double)t.tv_nsec;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

int main(void) {
  enum { runs = 501 };
  static const char key[] = "\"total_ms\":";
  double own[runs];
  double added[runs];
  obca_scene *scene = obca_scene_example("reverse-parking");
  obca_planner *planner = obca_planner_new(NULL);
  for (int i = 0; i < runs; i++) {
    const double began = now_ms();
    obca_scene_set_start(scene, (double[]){-6, 9.5, 0}, 3);
    const obca_result *r = obca_plan(planner, scene, NULL);
    const double whole = now_ms() - began;
    if (!r || r->status != OBCA_OK) {
      return 1;
    }
    own[i] = strtod(strstr(obca_result_json(r), key) + strlen(key), NULL);
    added[i] = whole - own[i];
    obca_result_free(r);
  }
  qsort(own, runs, sizeof own[0], ascending);
  qsort(added, runs, sizeof added[0], ascending);
  printf("C adds %.2f ms to a plan of %.2f ms: %.1f%%\n", added[runs / 2], own[runs / 2],
         100 * added[runs / 2] / own[runs / 2]);
  obca_planner_free(planner);
  obca_scene_free(scene);
  return 0;
}
