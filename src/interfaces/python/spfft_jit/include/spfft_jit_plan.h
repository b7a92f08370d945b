/* A spfft_jit.Plan, for extensions of Python in C, C++ or Cython. There is nothing to link. MIT licence.
 *
 *   const spfft_jit_plan* plan = PyCapsule_GetPointer(capsule, SPFFT_JIT_PLAN_CAPSULE);   // of Plan.capsule
 *   if (plan->execute(plan, in, out) != 0) puts(plan->last_error());
 */
#ifndef SPFFT_JIT_PLAN_H
#define SPFFT_JIT_PLAN_H

#include <stddef.h>
#include <stdint.h>

#define SPFFT_JIT_PLAN_CAPSULE "spfft_jit.plan"

/* It lives as long as its capsule. */
typedef struct spfft_jit_plan {
  size_t size; /* of this struct, to which later releases only add */

  /* Both arrays are dense and in C order, and they may overlap. It needs no GIL, and many threads may call it at once.
   * Returns 0, or a spfft_status of spfft.h. */
  int (*execute)(const struct spfft_jit_plan* plan, const void* in, void* out);
  const char* (*last_error)(void); /* of the calling thread */

  const intptr_t* in_shape;
  const intptr_t* out_shape;
  int rank;
  int in_type; /* NumPy's numbers, such as NPY_CDOUBLE */
  int out_type;
} spfft_jit_plan;

#endif
