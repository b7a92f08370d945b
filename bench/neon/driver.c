/* Executes one float transform between marks for each group of four arguments:
 *   spfft|fftw  N  complex|real|paper  PATH|FFTW's flags
 * and prints one line that describes the plan. "paper" is split, with no reordering. */
#include <fftw3.h>
#include <spfft.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A first run binds the symbols, which is no part of the cost. */
#define MARKED(call)                        \
  call;                                     \
  __asm__ volatile("hint 96" ::: "memory"); \
  call;                                     \
  __asm__ volatile("hint 97" ::: "memory")

/* Only the paper's driver has this. */
__attribute__((weak)) spfft_plan* paper_plan(size_t n, const char* path);

static int run_spfft(size_t n, const char* kind, const char* path, float* in, float* out) {
  const int paper = strcmp(kind, "paper") == 0;
  const unsigned flags = strcmp(kind, "real") == 0 ? SPFFT_REAL : 0;
  const spfft_dimension axis = {n, 0, 0};
  const spfft_descriptor descriptor = {
      .size = sizeof descriptor, .flags = flags | SPFFT_ESTIMATE, .rank = 1, .axes = &axis, .path = path};
  spfft_plan* plan = paper ? paper_plan(n, path) : spfft_create_from(&descriptor);
  if (plan == NULL) return fprintf(stderr, "%s\n", spfft_last_error());
  if (paper) {
    MARKED(spfft_execute_split(plan, in, in + n, out, out + n));
  } else {
    MARKED(spfft_execute(plan, in, out));
  }
  puts(spfft_describe(plan));
  spfft_destroy(plan);
  return 0;
}

static int run_fftw(int n, const char* kind, unsigned flags, float* in, float* out) {
  fftwf_forget_wisdom();
  fftwf_plan plan = strcmp(kind, "real") == 0
                        ? fftwf_plan_dft_r2c_1d(n, in, (fftwf_complex*)out, flags)
                        : fftwf_plan_dft_1d(n, (fftwf_complex*)in, (fftwf_complex*)out, FFTW_FORWARD, flags);
  if (plan == NULL) return fputs("FFTW made no plan\n", stderr), 1;
  MARKED(fftwf_execute(plan));
  puts("fftw");
  fftwf_destroy_plan(plan);
  return 0;
}

int main(int count, char** arguments) {
  enum { kMostPoints = 1 << 16 };
  static _Alignas(64) float in[2 * kMostPoints];
  static _Alignas(64) float out[2 * kMostPoints];
  for (char** job = arguments + 1; job + 3 < arguments + count; job += 4) {
    const int n = atoi(job[1]);
    if (n > kMostPoints) return fputs("the limit is 65536 points\n", stderr), EXIT_FAILURE;
    const int failed = strcmp(job[0], "fftw") == 0 ? run_fftw(n, job[2], (unsigned)atoi(job[3]), in, out)
                                                   : run_spfft((size_t)n, job[2], job[3], in, out);
    if (failed) return EXIT_FAILURE;
  }
  return EXIT_SUCCESS;
}
