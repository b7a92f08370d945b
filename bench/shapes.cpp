#include <array>

#include "bench/job.hpp"

namespace bench {

Job dense(const Sizes& sizes, unsigned flags) {
  Job job{"", {{}, flags}};
  std::int64_t in = 1;
  std::int64_t out = 1;
  for (auto n = sizes.rbegin(); n != sizes.rend(); ++n) {
    job.name.insert(0, std::to_string(*n) + (job.name.empty() ? "" : "x"));
    job.shape.axes.insert(job.shape.axes.begin(), {*n, in, out});
    in *= static_cast<std::int64_t>(*n);
    out *= static_cast<std::int64_t>(job.has(SPFFT_REAL) && n == sizes.rbegin() ? *n / 2 + 1 : *n);
  }
  for (spfft_dimension& axis : job.shape.axes) {
    if (job.is_real_backward()) std::swap(axis.in_stride, axis.out_stride);
  }
  for (const auto& [flag, word] : {std::pair{SPFFT_REAL, " real"},
                                   {SPFFT_DOUBLE, " double"},
                                   {SPFFT_BACKWARD, " backward"},
                                   {SPFFT_SPLIT, " split"},
                                   {SPFFT_IN_PLACE, " in place"}}) {
    if (job.has(flag)) job.name += word;
  }
  return job;
}

Job batch(Job job, std::size_t count, Rows rows) {
  spfft_dimension& first = job.shape.axes[0];
  const auto n = static_cast<std::int64_t>(first.n);
  job.shape.batch = {{count, first.in_stride * n, first.out_stride * (job.has(SPFFT_REAL) ? n / 2 + 1 : n)}};
  if (job.is_real_backward()) std::swap(job.shape.batch[0].in_stride, job.shape.batch[0].out_stride);
  job.name += " by " + std::to_string(count) + (rows == Rows::Interleaved ? " interleaved" : "");
  if (rows == Rows::Interleaved) {
    job.shape.batch = {{count, 1, 1}};
    first.in_stride = first.out_stride = static_cast<std::int64_t>(count);
  }
  return job;
}

Job transposed(Job job, End end) {
  const auto stride = end == End::Input ? &spfft_dimension::in_stride : &spfft_dimension::out_stride;
  job.shape.axes[0].*stride = static_cast<std::int64_t>(job.shape.batch[0].n);
  job.shape.batch[0].*stride = 1;
  job.name += end == End::Input ? " from columns" : " to columns";
  return job;
}

Job of_kind(Job job, spfft_kind kind) {
  constexpr std::array kNames{"DCT-I",   "DCT-II", "DCT-III", "DCT-IV", "DST-I", "DST-II",
                              "DST-III", "DST-IV", "R2HC",    "HC2R",   "DHT"};
  job.shape.kinds.assign(job.shape.axes.size(), kind);
  job.name.append(" ").append(kNames[kind - SPFFT_DCT1]);
  return job;
}

}  // namespace bench
