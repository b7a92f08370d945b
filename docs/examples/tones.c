/* Finds the tones in a noisy signal, and shows the plan that did it and its speed. */
#include <math.h>
#include <spfft.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { kSamples = 4096, kRate = 8192, kRuns = 2000 };

int main(void) {
  static _Alignas(64) float signal[kSamples];
  static _Alignas(64) float spectrum[kSamples / 2 + 1][2];
  for (int at = 0; at < kSamples; ++at) {
    const double turn = 2 * acos(-1) * at / kRate;
    const double noise = (double)rand() / RAND_MAX - 0.5;
    signal[at] = (float)(sin(440 * turn) + 0.5 * sin(660 * turn) + 0.25 * cos(1760 * turn) + noise);
  }

  spfft_plan* plan = spfft_create(kSamples, SPFFT_REAL | SPFFT_NORMALIZE);
  if (plan == NULL || spfft_execute(plan, signal, spectrum) != SPFFT_OK) {
    fprintf(stderr, "%s\n", spfft_last_error());
    return EXIT_FAILURE;
  }
  printf("Tones in %d noisy samples:\n", kSamples);
  for (int bin = 1; bin < kSamples / 2; ++bin) {
    const float amplitude = 2 * hypotf(spectrum[bin][0], spectrum[bin][1]);
    if (amplitude > 0.1F) printf("  %4d Hz, amplitude %.2f\n", bin * kRate / kSamples, amplitude);
  }

  const clock_t start = clock();
  for (int run = 0; run < kRuns; ++run) spfft_execute(plan, signal, spectrum);
  const double ns = 1e9 * (double)(clock() - start) / CLOCKS_PER_SEC / kRuns;
  printf("Plan: %s\nSpeed: %.0f ns a transform, %.0f GFLOPS\n", spfft_describe(plan), ns,
         2.5 * kSamples * log2(kSamples) / ns);
  spfft_destroy(plan);
  return EXIT_SUCCESS;
}
