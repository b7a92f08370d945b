/* Loads the library as a plug-in host does, runs a plan on its threads, and unloads it, again and again. */
#include <dlfcn.h>
#include <spfft.h>
#include <stdio.h>
#include <stdlib.h>

enum { kPoints = 1 << 16 };

static int use(void* library) {
  static float data[2 * kPoints];
  const spfft_dimension axis = {kPoints, 0, 0};
  const spfft_descriptor descriptor = {.size = sizeof descriptor,
                                       .flags = SPFFT_ESTIMATE | SPFFT_NORMALIZE,
                                       .rank = 1,
                                       .axes = &axis,
                                       .isa = "portable",
                                       .threads = 2};
  spfft_plan* plan = ((__typeof__(&spfft_create_from))dlsym(library, "spfft_create_from"))(&descriptor);
  for (int at = 0; at < 2 * kPoints; ++at) data[at] = 3;
  const spfft_status status = ((__typeof__(&spfft_execute))dlsym(library, "spfft_execute"))(plan, data, data);
  ((__typeof__(&spfft_destroy))dlsym(library, "spfft_destroy"))(plan);
  return status == SPFFT_OK && data[0] == 3 && data[2] == 0;
}

int main(int count, char** arguments) {
  for (int round = 0; round < 4 && count == 2; ++round) {
    void* library = dlopen(arguments[1], RTLD_NOW | RTLD_LOCAL);
    if (library == NULL || !use(library) || dlclose(library) != 0) {
      fprintf(stderr, "round %d failed\n", round);
      return EXIT_FAILURE;
    }
  }
  return count == 2 ? EXIT_SUCCESS : EXIT_FAILURE;
}
