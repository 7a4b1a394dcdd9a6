/* Go starts its threads while the library is loaded, before a program can block the signals that it means to wait for.
 * They keep the mask of that moment, so such a signal would go to one of them, and end the process. So every signal is
 * blocked around Go's constructor. Go unblocks those that it needs. */
#include <pthread.h>
#include <signal.h>

static sigset_t hosts_mask;

/* A constructor with a priority runs before all that have none, such as Go's. 101 is the first for programs. */
__attribute__((constructor(101))) static void block_signals(void) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &hosts_mask);
}

/* The others run in the order of linking, in which Go's own object is the first. */
__attribute__((constructor)) static void restore_signals(void) { pthread_sigmask(SIG_SETMASK, &hosts_mask, NULL); }
