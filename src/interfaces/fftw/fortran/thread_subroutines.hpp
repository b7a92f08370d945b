// Included once for each spelling of SUBROUTINE. On macOS the companions have them too.

SUBROUTINE(init_threads)(int* is_ready) { *is_ready = FFTW_NAME(init_threads)(); }
SUBROUTINE(plan_with_nthreads)(const int* threads) { FFTW_NAME(plan_with_nthreads)(*threads); }
SUBROUTINE(planner_nthreads)(int* threads) { *threads = FFTW_NAME(planner_nthreads)(); }
SUBROUTINE(cleanup_threads)() { FFTW_NAME(cleanup_threads)(); }
