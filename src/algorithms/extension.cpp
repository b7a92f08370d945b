// DCT-I and DST-I are the Fourier transforms of the input continued evenly or oddly:
//
//   DCT-I(x) = Re F(x[0], ..., x[n-1], x[n-2], ..., x[1]),
//   DST-I(x) = -Im F(0, x[0], ..., x[n-1], 0, -x[n-1], ..., -x[0]), from bin 1 on.
#include "src/algorithms/real_to_real.hpp"

namespace spfft {
namespace {

void add_even_extension(Line& line, Between nodes, const Transform& transform) {
  const auto& [task, n, direction, x, y, scale, before, after, origins] = transform;
  const Wide weight = end_weight(transform);
  const Count last = n - 1;
  const View extended = line.real_work(2 * last);
  const View bins = line.complex_work(n);
  Edge extend{
      "extend",
      {line.map(last - 1, x.from(1), extended.from(1)), line.map(last - 1, x.from(1), extended.reversed(2 * last))}};
  Edge pick{"pick", {line.map(last - 1, bins.real_parts().from(1), y.from(1), jit::scaled(scale))}};
  for (const Count end : {Count{0}, last}) {
    extend.stages.push_back(line.map(1, x.from(end), extended.from(end), jit::scaled(weight)));
    pick.stages.push_back(line.map(1, bins.real_parts().from(end), y.from(end), jit::scaled(scale / weight)));
  }
  add_between(line, nodes, std::move(extend), {RealDft{}, 2 * last, Direction::Forward, extended, bins},
              std::move(pick));
}

void add_odd_extension(Line& line, Between nodes, const Transform& transform) {
  const auto& [task, n, direction, x, y, scale, before, after, origins] = transform;
  const Count half = n + 1;
  const View extended = line.real_work(2 * half);
  const View bins = line.complex_work(half + 1);
  add_between(line, nodes,
              {"extend",
               {line.map(n, x, extended.from(1)), line.map(n, x, extended.reversed(2 * half), jit::scaled(-1)),
                line.map(1, extended.zeros(), extended), line.map(1, extended.zeros(), extended.from(half))}},
              {RealDft{}, 2 * half, Direction::Forward, extended, bins},
              {"pick", {line.map(n, bins.imaginary_parts().from(1), y, jit::scaled(-scale))}});
}

}  // namespace

void add_extension(Line line, Between nodes, const Transform& transform) {
  if (kind_of(transform) == Kind::Dct1) add_even_extension(line, nodes, transform);
  if (kind_of(transform) == Kind::Dst1) add_odd_extension(line, nodes, transform);
}

}  // namespace spfft
