// Cosine, sine, half-complex and Hartley transforms, as a rearrangement, a Fourier transform and
// another rearrangement. The definitions are FFTW's.
#include <numbers>

#include "src/graph/line.hpp"

namespace spfft {
namespace {

using jit::Pass;

constexpr long double kRoot2 = std::numbers::sqrt2_v<long double>;

enum class OddSamples : std::uint8_t { Kept, Negated };

jit::Factor roots(Count order, Count step, Count start, Direction direction) {
  return element_factor({.order = order, .step = step, .start = start}, direction);
}

std::vector<Stage> transposed(std::vector<Stage> stages) {
  for (Stage& stage : stages) stage = stage.transposed();
  return stages;
}

class RealToReal {
 public:
  RealToReal(Line& line, Between nodes, const Transform& transform, Scaling scaling)
      : line_(line),
        nodes_(nodes),
        n_(transform.n),
        x_(transform.source),
        y_(transform.target),
        scale_(transform.scale),
        edge_weight_(scaling == Scaling::Ortho ? kRoot2 : 1) {}

  // An even extension has a real spectrum.
  void dct1() {
    const Count last = n_ - 1;
    const View extended = line_.real_work(2 * last);
    const View bins = line_.complex_work(n_);
    Edge extend{"extend",
                {line_.map(last - 1, x_.from(1), extended.from(1)),
                 line_.map(last - 1, x_.from(1), extended.reversed(2 * last))}};
    Edge pick{"pick", {line_.map(last - 1, bins.real_parts().from(1), y_.from(1), {.scale = scale_})}};
    for (const Count end : {Count{0}, last}) {
      extend.stages.push_back(line_.map(1, x_.from(end), extended.from(end), {.scale = edge_weight_}));
      pick.stages.push_back(line_.map(1, bins.real_parts().from(end), y_.from(end), {.scale = scale_ / edge_weight_}));
    }
    around(add_real, std::move(extend), {2 * last, Direction::Forward, extended, bins}, std::move(pick));
  }

  // An odd extension has an imaginary spectrum.
  void dst1() {
    const Count half = n_ + 1;
    const View extended = line_.real_work(2 * half);
    const View bins = line_.complex_work(half + 1);
    View nothing = extended;
    nothing.parts = jit::Parts::Neither;
    around(add_real,
           {"extend",
            {line_.map(n_, x_, extended.from(1)), line_.map(n_, x_, extended.reversed(2 * half), {.scale = -1}),
             line_.map(1, nothing, extended), line_.map(1, nothing, extended.from(half))}},
           {2 * half, Direction::Forward, extended, bins},
           {"pick", {line_.map(n_, bins.imaginary_parts().from(1), y_, {.scale = -scale_})}});
  }

  // Makhoul's order makes it a real transform of the same size, turned by a quarter sample. The sine
  // transform is the cosine transform of alternating signs, read backwards.
  void type2(OddSamples odd) {
    const View v = line_.real_work(n_);
    const View bins = line_.complex_work(n_ / 2 + 1);
    const View y = odd == OddSamples::Kept ? y_ : y_.reversed(n_);
    around(add_real, {"fold", folding(x_, v, odd)}, {n_, Direction::Forward, v, bins},
           {"rotate",
            {line_.map(n_ / 2, bins.from(1), y.folded(n_).from(1), quarter_sample(2 * scale_)),
             line_.map(1, bins.real_parts(), y, {.scale = 2 * scale_ / edge_weight_})}});
  }

  void type3(OddSamples odd) {
    const View v = line_.real_work(n_);
    const View bins = line_.complex_work(n_ / 2 + 1);
    const View x = odd == OddSamples::Kept ? x_ : x_.reversed(n_);
    around(add_real,
           {"rotate",
            {line_.map(n_ / 2, x.folded(n_).from(1), bins.from(1), quarter_sample(scale_)),
             line_.map(1, x, bins, {.scale = scale_ * edge_weight_})}},
           {n_, Direction::Backward, bins, v}, {"unfold", transposed(folding(y_, v, odd))});
  }

  // x[2j] + i x[n-1-2j], turned, transformed at half the size and turned again, is y[2k] - i y[n-1-2k].
  void even_type4(OddSamples odd) {
    const Count half = n_ / 2;
    const View v = line_.real_work(n_);
    const View u = line_.real_work(n_);
    const bool sine = odd == OddSamples::Negated;  // the cosine transform of the reversed input, with alternating signs
    around(add_complex, {"fold", folding(x_, v, OddSamples::Kept)},
           {half, Direction::Forward, sine ? v.from(half).halved(-half) : v.halved(half), u.halved(half), 2 * scale_,
            roots(8 * n_, 4, 1, Direction::Forward), roots(2 * n_, 1, 0, Direction::Forward)},
           {"unfold", transposed(folding(y_, u, sine ? OddSamples::Kept : OddSamples::Negated))});
  }

  // In Makhoul's order the angle is (4m + 1)(2k + 1) pi / 4n: a Fourier transform between two turns.
  void odd_type4(OddSamples odd) {
    const View v = line_.real_work(n_);
    const bool sine = odd == OddSamples::Negated;
    const NodeId folded =
        line_.then(nodes_.from, {"fold", folding(x_, v, sine ? OddSamples::Kept : OddSamples::Negated)});
    add_complex(line_, {folded, nodes_.to},
                {n_, Direction::Forward, v, sine ? y_.reversed(n_) : y_, 2 * scale_,
                 roots(2 * n_, 1, 0, Direction::Forward), roots(8 * n_, 2, 1, Direction::Forward)});
  }

  // `pass` applies to the bins that have an imaginary part.
  void to_half_complex(const Pass& pass) {
    const View bins = line_.complex_work(n_ / 2 + 1);
    const NodeId transformed = line_.node();
    add_real(line_, {nodes_.from, transformed}, {n_, Direction::Forward, x_, bins, scale_});
    line_.connect({transformed, nodes_.to}, {"pack", packing(bins, bins.real_parts(), y_, pass)});
  }

  void from_half_complex() {
    const View bins = line_.complex_work(n_ / 2 + 1);
    const NodeId unpacked = line_.then(nodes_.from, {"unpack", transposed(packing(bins, bins, x_, {}))});
    add_real(line_, {unpacked, nodes_.to}, {n_, Direction::Backward, bins, y_, scale_});
  }

 private:
  [[nodiscard]] Pass quarter_sample(long double scale) const {
    return {.conjugates = true, .before = roots(4 * n_, 1, 1, Direction::Backward), .scale = scale};
  }

  // Makhoul's order: the even samples, then the odd ones backwards.
  [[nodiscard]] std::vector<Stage> folding(const View& samples, const View& v, OddSamples odd) const {
    return {line_.map(n_ / 2, samples.paired(), v.folded(n_ - 1), {.conjugates = odd == OddSamples::Negated}),
            line_.map(n_ % 2, samples.from(n_ - 1), v.from(n_ / 2))};
  }

  [[nodiscard]] std::vector<Stage> packing(const View& bins, const View& ends, const View& packed,
                                           const Pass& pass) const {
    return {line_.map((n_ - 1) / 2, bins.from(1), packed.folded(n_).from(1), pass), line_.map(1, ends, packed),
            line_.map(1 - n_ % 2, ends.from(n_ / 2), packed.from(n_ / 2))};
  }

  void around(void (*add_transform)(Line, Between, const Transform&), Edge before, const Transform& transform,
              Edge after) {
    const NodeId prepared = line_.then(nodes_.from, std::move(before));
    const NodeId transformed = line_.node();
    add_transform(line_, {prepared, transformed}, transform);
    line_.connect({transformed, nodes_.to}, std::move(after));
  }

  Line& line_;
  Between nodes_;
  Count n_;
  View x_;
  View y_;
  long double scale_;
  long double edge_weight_;  // what makes the rows and columns at the edges orthonormal
};

void add_kind(Line line, Between nodes, const Transform& transform, Kind kind, Scaling scaling) {
  RealToReal builder(line, nodes, transform, scaling);
  const OddSamples odd = kind >= Kind::Dst1 ? OddSamples::Negated : OddSamples::Kept;
  switch (kind) {
    case Kind::Dct1: return builder.dct1();
    case Kind::Dst1: return builder.dst1();
    case Kind::Dct2:
    case Kind::Dst2: return builder.type2(odd);
    case Kind::Dct3:
    case Kind::Dst3: return builder.type3(odd);
    case Kind::Dct4:
    case Kind::Dst4: return transform.n % 2 == 0 ? builder.even_type4(odd) : builder.odd_type4(odd);
    case Kind::ToHalfComplex: return builder.to_half_complex({});
    case Kind::FromHalfComplex: return builder.from_half_complex();
    // A bin times 1 + i has the Hartley transform's two outputs as its parts.
    case Kind::Hartley:
      return builder.to_half_complex({.before = roots(8, 0, 1, Direction::Backward), .scale = kRoot2});
    case Kind::Fourier: break;
  }
}

// From contiguous rows to a line in each lane, a square at a time.
std::vector<Stage> transposing(const Line& line, Count n, const View& rows, const View& lanes) {
  const auto squares = [&](Count first, Count side, Count count) {
    Pass pass{.work = jit::Work::Move, .radix = static_cast<int>(side), .source = rows.side(), .target = lanes.side()};
    return line.stage(pass, {count, side, side * lanes.stride}, rows.from(first), lanes.from(first));
  };
  const Count side = line.lanes();
  const Count rest = n % side;
  return {squares(0, side, n / side), squares(n - rest, rest, std::min<Count>(rest, 1))};
}

// The rearrangements visit a row out of order, so across rows they would move one scalar at a time.
void add_kind_transposed(Line line, Between nodes, const Transform& transform, Kind kind, Scaling scaling) {
  Transform inner = transform;
  if (transform.source.stride == 1) {
    inner.source = line.real_work(transform.n);
    nodes.from = line.then(nodes.from, {"transpose", transposing(line, transform.n, transform.source, inner.source)});
  }
  if (transform.target.stride == 1) {
    inner.target = line.real_work(transform.n);
    const NodeId end = std::exchange(nodes.to, line.node());
    line.connect({nodes.to, end},
                 {"transpose", transposed(transposing(line, transform.n, transform.target, inner.target))});
  }
  add_kind(line, nodes, inner, kind, scaling);
}

}  // namespace

void add_real_to_real(Line line, Between nodes, const Transform& transform, Kind kind, Scaling scaling) {
  add_kind(line, nodes, transform, kind, scaling);
  const bool has_rows = transform.source.stride == 1 || transform.target.stride == 1;
  if (line.across() && has_rows && line.wants("transpose", Promise::High))
    add_kind_transposed(line, nodes, transform, kind, scaling);
}

}  // namespace spfft
