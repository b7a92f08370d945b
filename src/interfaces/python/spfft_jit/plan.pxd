# For `from spfft_jit.plan cimport ...`. include/spfft_jit_plan.h has the contract.
from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport intptr_t

cdef extern from "spfft_jit_plan.h":
    const char* SPFFT_JIT_PLAN_CAPSULE

    ctypedef struct spfft_jit_plan:
        size_t size
        int (*execute)(const spfft_jit_plan*, const void*, void*) noexcept nogil
        const char* (*last_error)() noexcept nogil
        const intptr_t* in_shape
        const intptr_t* out_shape
        int rank
        int in_type
        int out_type

# The pointer lives as long as the Plan.
cdef inline const spfft_jit_plan* plan_of(object plan) except NULL:
    return <const spfft_jit_plan*> PyCapsule_GetPointer(plan.capsule, SPFFT_JIT_PLAN_CAPSULE)
