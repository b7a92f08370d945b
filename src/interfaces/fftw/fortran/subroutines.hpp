// FFTW's legacy Fortran interface. Included once for each spelling of SUBROUTINE.
// clang-format off

// The arguments after `task` are those that follow the output; for GURU, those that follow the dimensions.
#define PLANNERS(name, task, ...) \
  SUBROUTINE(plan_##name##_1d)(Plan** plan, Integer n, Real* in, Real* out, __VA_ARGS__) { \
    *plan = plan_basic({*n}, task); \
  } \
  SUBROUTINE(plan_##name##_2d)(Plan** plan, Integer n0, Integer n1, Real* in, Real* out, __VA_ARGS__) { \
    *plan = plan_basic({*n1, *n0}, task); \
  } \
  SUBROUTINE(plan_##name##_3d)(Plan** plan, Integer n0, Integer n1, Integer n2, Real* in, Real* out, __VA_ARGS__) { \
    *plan = plan_basic({*n2, *n1, *n0}, task); \
  }

#define PLANNERS_OF_ANY_RANK(name, task, ...) \
  SUBROUTINE(plan_##name)(Plan** plan, Integer rank, Integer n, Real* in, Real* out, __VA_ARGS__) { \
    *plan = plan_basic(*rank, Reversed(rank, n).get(), task); \
  } \
  SUBROUTINE(plan_many_##name)(Plan** plan, Integer rank, Integer n, Integer count, \
                               Real* in, Integer in_sizes, Integer in_stride, Integer in_distance, \
                               Real* out, Integer out_sizes, Integer out_stride, Integer out_distance, __VA_ARGS__) { \
    *plan = plan_many(*rank, Reversed(rank, n).get(), *count, {Reversed(rank, in_sizes).get(), *in_stride, *in_distance}, \
                      {Reversed(rank, out_sizes).get(), *out_stride, *out_distance}, task); \
  } \
  GURU(name, task, Real* in, Real* out, __VA_ARGS__)

#define GURU(name, task, ...) \
  SUBROUTINE(plan_guru_##name)(Plan** plan, Integer rank, Integer n, Integer in_strides, Integer out_strides, \
                               Integer batch_rank, Integer counts, Integer in_distances, Integer out_distances, \
                               __VA_ARGS__) { \
    *plan = plan_guru(*rank, Dimensions(rank, n, in_strides, out_strides).get(), *batch_rank, \
                      Dimensions(batch_rank, counts, in_distances, out_distances).get(), task); \
  }

PLANNERS(dft, complex_task(*sign, {in, out}, *flags), Integer sign, Flags flags)
PLANNERS(dft_r2c, to_spectrum(in, out, *flags), Flags flags)
PLANNERS(dft_c2r, from_spectrum(in, out, *flags), Flags flags)
PLANNERS_OF_ANY_RANK(dft, complex_task(*sign, {in, out}, *flags), Integer sign, Flags flags)
PLANNERS_OF_ANY_RANK(dft_r2c, to_spectrum(in, out, *flags), Flags flags)
PLANNERS_OF_ANY_RANK(dft_c2r, from_spectrum(in, out, *flags), Flags flags)
// The guru's kinds are reversed too, though its dimensions are not: FFTW's manual keeps that fault on purpose.
PLANNERS_OF_ANY_RANK(r2r, real_to_real(in, out, Reversed(rank, kinds).get(), *flags), Integer kinds, Flags flags)
GURU(split_dft, split_task(0, {in_re, out_re, in_im, out_im}, *flags),
     Real* in_re, Real* in_im, Real* out_re, Real* out_im, Flags flags)
GURU(split_dft_r2c, split_task(kToSpectrum, {in, out_re, nullptr, out_im}, *flags),
     Real* in, Real* out_re, Real* out_im, Flags flags)
GURU(split_dft_c2r, split_task(kFromSpectrum, {in_re, out, in_im}, *flags),
     Real* in_re, Real* in_im, Real* out, Flags flags)

SUBROUTINE(plan_r2r_1d)(Plan** plan, Integer n, Real* in, Real* out, Integer kind, Flags flags) {
  *plan = plan_basic({*n}, real_to_real(in, out, kind, *flags));
}
SUBROUTINE(plan_r2r_2d)(Plan** plan, Integer n0, Integer n1, Real* in, Real* out, Integer kind0, Integer kind1,
                        Flags flags) {
  *plan = plan_basic({*n1, *n0}, real_to_real(in, out, std::array{*kind1, *kind0}.data(), *flags));
}
SUBROUTINE(plan_r2r_3d)(Plan** plan, Integer n0, Integer n1, Integer n2, Real* in, Real* out, Integer kind0,
                        Integer kind1, Integer kind2, Flags flags) {
  *plan = plan_basic({*n2, *n1, *n0}, real_to_real(in, out, std::array{*kind2, *kind1, *kind0}.data(), *flags));
}

SUBROUTINE(execute)(Plan** plan) { FFTW_NAME(execute)(*plan); }
SUBROUTINE(execute_dft)(Plan** plan, Complex* in, Complex* out) { execute(*plan, {in, out}); }
SUBROUTINE(execute_dft_r2c)(Plan** plan, Real* in, Complex* out) { execute(*plan, {in, out}); }
SUBROUTINE(execute_dft_c2r)(Plan** plan, Complex* in, Real* out) { execute(*plan, {in, out}); }
SUBROUTINE(execute_r2r)(Plan** plan, Real* in, Real* out) { execute(*plan, {in, out}); }
SUBROUTINE(execute_split_dft)(Plan** plan, Real* in_re, Real* in_im, Real* out_re, Real* out_im) {
  execute(*plan, {in_re, out_re, in_im, out_im});
}
SUBROUTINE(execute_split_dft_r2c)(Plan** plan, Real* in, Real* out_re, Real* out_im) {
  execute(*plan, {in, out_re, nullptr, out_im});
}
SUBROUTINE(execute_split_dft_c2r)(Plan** plan, Real* in_re, Real* in_im, Real* out) {
  execute(*plan, {in_re, out, in_im});
}

SUBROUTINE(copy_plan)(void** copy, Plan** plan) { *copy = FFTW_NAME(copy_plan)(*plan); }
SUBROUTINE(destroy_plan)(Plan** plan) { FFTW_NAME(destroy_plan)(*plan); }
SUBROUTINE(print_plan)(Plan** plan) {
  FFTW_NAME(print_plan)(*plan);
  std::fflush(stdout);  // Fortran has a buffer of its own
}
SUBROUTINE(flops)(Plan** plan, double* additions, double* products, double* fused) {
  FFTW_NAME(flops)(*plan, additions, products, fused);
}
SUBROUTINE(cost)(double* cost, Plan** plan) { *cost = FFTW_NAME(cost)(*plan); }
SUBROUTINE(estimate_cost)(double* cost, Plan** plan) { *cost = FFTW_NAME(cost)(*plan); }

SUBROUTINE(set_timelimit)(const double* seconds) { FFTW_NAME(set_timelimit)(*seconds); }
SUBROUTINE(cleanup)() { FFTW_NAME(cleanup)(); }

SUBROUTINE(forget_wisdom)() { FFTW_NAME(forget_wisdom)(); }
SUBROUTINE(import_system_wisdom)(int* succeeded) { *succeeded = FFTW_NAME(import_system_wisdom)(); }
SUBROUTINE(import_wisdom)(int* succeeded, decltype(WisdomReader::read) read, void* user) {
  WisdomReader reader{read, user};
  *succeeded = FFTW_NAME(import_wisdom)(WisdomReader::get, &reader);
}
SUBROUTINE(export_wisdom)(decltype(WisdomWriter::write) write, void* user) {
  WisdomWriter writer{write, user};
  FFTW_NAME(export_wisdom)(WisdomWriter::put, &writer);
}
// clang-format on
