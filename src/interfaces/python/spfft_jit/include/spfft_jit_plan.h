/** @file
 * A `spfft_jit.Plan`, for extensions of Python in C, C++ or Cython. There is nothing to link. MIT licence.
 *
 * Get the struct from `Plan.capsule`, with `PyCapsule_GetPointer(capsule, SPFFT_JIT_PLAN_CAPSULE)`. */
#ifndef SPFFT_JIT_PLAN_H
#define SPFFT_JIT_PLAN_H

#include <stddef.h>
#include <stdint.h>

/** The name of the capsule. */
#define SPFFT_JIT_PLAN_CAPSULE "spfft_jit.plan"

/** A plan, which lives as long as its capsule. */
typedef struct spfft_jit_plan {
  size_t size; /**< The size of this struct, to which later releases only add. */

  /** Runs the plan. Both arrays are dense and in C order, and they may overlap. It needs no GIL, and many threads may
   * call it at once. Returns 0, or a spfft_status of `spfft.h`. */
  int (*execute)(const struct spfft_jit_plan* plan, const void* in, void* out);
  /** Returns the cause of the calling thread's latest failure. */
  const char* (*last_error)(void);

  const intptr_t* in_shape;  /**< The input's lengths. */
  const intptr_t* out_shape; /**< The output's lengths. */
  int rank;                  /**< The number of lengths in each. */
  int in_type;               /**< NumPy's number for the input's type, such as `NPY_CDOUBLE`. */
  int out_type;              /**< NumPy's number for the output's type. */
} spfft_jit_plan;

#endif
