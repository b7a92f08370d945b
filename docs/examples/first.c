#include <spfft.h>
#include <stdio.h>
int main(void) {
  static float in[2 * 1024], out[2 * 1024]; /* re, im, re, im, ... */
  for (int i = 0; i < 2 * 1024; i += 2) in[i] = 1;
  spfft_plan* plan = spfft_create(1024, 0);
  if (spfft_execute(plan, in, out) != SPFFT_OK) return puts(spfft_last_error()), 1;
  printf("bin 0 is %g\n%s\n", out[0], spfft_describe(plan));
  spfft_destroy(plan);
}
