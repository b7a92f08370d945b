// The functions of fftw3-mpi.h that take a communicator. Included twice: Fortran 2003 has twins, which take an integer.
// clang-format off

FFTW_API Count ENTRY(local_size_many_transposed)(int rank, const Count* n, Count tuple, Count block0, Count block1,
                                                    COMMUNICATOR ranks, Count* rows, Count* first_row, Count* columns,
                                                    Count* first_column) {
  return local_size(IN_C(ranks), {Kind::Forward, sizes(rank, n), 0, nullptr, tuple, block0, block1},
                    {rows, first_row, columns, first_column});
}
FFTW_API Count ENTRY(local_size_many)(int rank, const Count* n, Count tuple, Count block0, COMMUNICATOR ranks,
                                         Count* rows, Count* first_row) {
  return local_size(IN_C(ranks), {Kind::Forward, sizes(rank, n), 0, nullptr, tuple, block0}, {rows, first_row});
}
FFTW_API Count ENTRY(local_size_many_1d)(Count n, Count tuple, COMMUNICATOR ranks, int sign, unsigned flags,
                                            Count* in_count, Count* in_first, Count* out_count, Count* out_first) {
  return local_size(IN_C(ranks), {complex_kind(sign), {&n, 1}, flags, nullptr, tuple},
                    {in_count, in_first, out_count, out_first});
}
FFTW_API Count ENTRY(local_size_1d)(Count n, COMMUNICATOR ranks, int sign, unsigned flags, Count* in_count,
                                       Count* in_first, Count* out_count, Count* out_first) {
  return local_size(IN_C(ranks), {complex_kind(sign), {&n, 1}, flags}, {in_count, in_first, out_count, out_first});
}

// The arguments after `shape` are those that give it.
#define LOCAL_SIZES(name, shape, ...) \
  FFTW_API Count ENTRY(name)(__VA_ARGS__, COMMUNICATOR ranks, Count* rows, Count* first_row) { \
    return local_size(IN_C(ranks), {Kind::Forward, shape, 0}, {rows, first_row}); \
  } \
  FFTW_API Count ENTRY(name##_transposed)(__VA_ARGS__, COMMUNICATOR ranks, Count* rows, Count* first_row, \
                                             Count* columns, Count* first_column) { \
    return local_size(IN_C(ranks), {Kind::Forward, shape, 0}, {rows, first_row, columns, first_column}); \
  }

LOCAL_SIZES(local_size, sizes(rank, n), int rank, const Count* n)
LOCAL_SIZES(local_size_2d, (std::array{n0, n1}), Count n0, Count n1)
LOCAL_SIZES(local_size_3d, (std::array{n0, n1, n2}), Count n0, Count n1, Count n2)

// The arguments after `kinds` are those that follow the communicator.
#define PLANNERS_OF_ANY_RANK(name, kind, kinds, ...) \
  FFTW_API Plan* ENTRY(plan_many_##name)(int rank, const Count* n, Count tuple, Count in_block, Count out_block, \
                                            Real* in, Real* out, COMMUNICATOR ranks, __VA_ARGS__) { \
    return plan_transform(IN_C(ranks), {kind, sizes(rank, n), flags, kinds, tuple, in_block, out_block}, {in, out}); \
  } \
  FFTW_API Plan* ENTRY(plan_##name)(int rank, const Count* n, Real* in, Real* out, COMMUNICATOR ranks, __VA_ARGS__) { \
    return plan_transform(IN_C(ranks), {kind, sizes(rank, n), flags, kinds}, {in, out}); \
  }

#define FOURIER_PLANNERS(name, kind, ...) \
  PLANNERS_OF_ANY_RANK(name, kind, nullptr, __VA_ARGS__) \
  FFTW_API Plan* ENTRY(plan_##name##_2d)(Count n0, Count n1, Real* in, Real* out, COMMUNICATOR ranks, __VA_ARGS__) { \
    return plan_transform(IN_C(ranks), {kind, std::array{n0, n1}, flags}, {in, out}); \
  } \
  FFTW_API Plan* ENTRY(plan_##name##_3d)(Count n0, Count n1, Count n2, Real* in, Real* out, COMMUNICATOR ranks, \
                                            __VA_ARGS__) { \
    return plan_transform(IN_C(ranks), {kind, std::array{n0, n1, n2}, flags}, {in, out}); \
  }

FOURIER_PLANNERS(dft, complex_kind(sign), int sign, unsigned flags)
FOURIER_PLANNERS(dft_r2c, Kind::ToSpectrum, unsigned flags)
FOURIER_PLANNERS(dft_c2r, Kind::FromSpectrum, unsigned flags)
PLANNERS_OF_ANY_RANK(r2r, Kind::RealToReal, kinds, const int* kinds, unsigned flags)

FFTW_API Plan* ENTRY(plan_dft_1d)(Count n, Complex* in, Complex* out, COMMUNICATOR ranks, int sign, unsigned flags) {
  return plan_transform(IN_C(ranks), {complex_kind(sign), {&n, 1}, flags}, {in, out});
}
FFTW_API Plan* ENTRY(plan_r2r_2d)(Count n0, Count n1, Real* in, Real* out, COMMUNICATOR ranks, int kind0, int kind1,
                                     unsigned flags) {
  return plan_transform(IN_C(ranks), {Kind::RealToReal, std::array{n0, n1}, flags, std::array{kind0, kind1}.data()},
                        {in, out});
}
FFTW_API Plan* ENTRY(plan_r2r_3d)(Count n0, Count n1, Count n2, Real* in, Real* out, COMMUNICATOR ranks, int kind0,
                                     int kind1, int kind2, unsigned flags) {
  return plan_transform(
      IN_C(ranks), {Kind::RealToReal, std::array{n0, n1, n2}, flags, std::array{kind0, kind1, kind2}.data()}, {in, out});
}

FFTW_API Plan* ENTRY(plan_many_transpose)(Count n0, Count n1, Count tuple, Count block0, Count block1, Real* in,
                                             Real* out, COMMUNICATOR ranks, unsigned flags) {
  return plan_together(IN_C(ranks), steps_for_transpose,
                       {Kind::RealToReal, std::array{n0, n1}, flags, nullptr, tuple, block0, block1}, {in, out});
}
FFTW_API Plan* ENTRY(plan_transpose)(Count n0, Count n1, Real* in, Real* out, COMMUNICATOR ranks, unsigned flags) {
  return plan_together(IN_C(ranks), steps_for_transpose, {Kind::RealToReal, std::array{n0, n1}, flags}, {in, out});
}

FFTW_API void ENTRY(gather_wisdom)(COMMUNICATOR ranks) { gather_wisdom(IN_C(ranks)); }
FFTW_API void ENTRY(broadcast_wisdom)(COMMUNICATOR ranks) { broadcast_wisdom(IN_C(ranks)); }
// clang-format on
