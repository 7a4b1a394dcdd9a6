/* A server's way to shut down: it blocks its signals, and waits for them. None may go to a thread of the library. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: for sigwait */
#include <obca.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

int main(void) {
  const int wanted[] = {SIGTERM, SIGINT, SIGHUP, SIGQUIT, SIGUSR1, SIGALRM, SIGRTMIN + 1};
  const size_t count = sizeof wanted / sizeof *wanted;
  sigset_t set;
  sigset_t before;
  sigemptyset(&set);
  for (size_t i = 0; i < count; i++) {
    sigaddset(&set, wanted[i]);
  }
  sigprocmask(SIG_BLOCK, &set, &before);
  if (sigismember(&before, SIGTERM)) {
    puts("loading the library has left the program's signals blocked");
    return 1;
  }

  obca_scene *scene = obca_scene_example("reverse-parking");
  obca_planner *planner = obca_planner_new(NULL);
  for (size_t i = 0; i < count; i++) {
    int received = 0;
    kill(getpid(), wanted[i]);
    obca_result_free(obca_plan(planner, scene, NULL)); /* meanwhile a thread that lets it in would end the process */
    if (sigwait(&set, &received) != 0 || received != wanted[i]) {
      return 1;
    }
  }
  obca_planner_free(planner);
  obca_scene_free(scene);
  return 0;
}
