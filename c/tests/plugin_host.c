/* Loads the library into a running program, as a plugin's host does. */
#include <dlfcn.h>
#include <stdio.h>

int main(void) {
  void *library = dlopen(LIBRARY, RTLD_NOW | RTLD_LOCAL);
  if (!library) {
    puts(dlerror());
    return 1;
  }
  return !dlsym(library, "obca_plan") || dlsym(library, "goPlan") || dlclose(library) != 0;
}
