// Cosine and sine transforms of types II to IV, in Makhoul's order: v is the even samples, and then the odd
// ones backwards. That makes type II a real transform V of the same size, turned by a quarter sample:
//
//   y[k] - i y[n - k] = 2 w_4n^k V[k].
//
// Type III is the same steps the other way, and type IV a complex transform between two turns.
#include "src/algorithms/real_to_real.hpp"

namespace spfft {
namespace {

enum class OddSamples : std::uint8_t { Kept, Negated };

class Cosine {
 public:
  Cosine(Line& line, Between nodes, const Transform& transform)
      : line_(line),
        nodes_(nodes),
        n_(transform.n),
        x_(transform.source),
        y_(transform.target),
        scale_(transform.scale),
        end_weight_(end_weight(transform)) {}

  // The sine transform is the cosine transform of alternating signs, read backwards.
  void type2(OddSamples odd) {
    const View v = line_.real_work(n_);
    const View bins = line_.complex_work(n_ / 2 + 1);
    const View y = odd == OddSamples::Kept ? y_ : y_.reversed(n_);
    add_between(line_, nodes_, {"fold", folding(x_, v, odd)}, {RealDft{}, n_, Direction::Forward, v, bins},
                {"rotate",
                 {line_.map(n_ / 2, bins.from(1), y.folded(n_).from(1), quarter_sample(2 * scale_)),
                  line_.map(1, bins.real_parts(), y, jit::scaled(2 * scale_ / end_weight_))}});
  }

  void type3(OddSamples odd) {
    const View v = line_.real_work(n_);
    const View bins = line_.complex_work(n_ / 2 + 1);
    const View x = odd == OddSamples::Kept ? x_ : x_.reversed(n_);
    add_between(line_, nodes_,
                {"rotate",
                 {line_.map(n_ / 2, x.folded(n_).from(1), bins.from(1), quarter_sample(scale_)),
                  line_.map(1, x, bins, jit::scaled(scale_ * end_weight_))}},
                {RealDft{}, n_, Direction::Backward, bins, v}, {"unfold", transposed(folding(y_, v, odd))});
  }

  // x[2j] + i x[n-1-2j], turned, transformed at half the size and turned again, is y[2k] - i y[n-1-2k].
  void even_type4(OddSamples odd) {
    const Count half = n_ / 2;
    const View v = line_.real_work(n_);
    const View u = line_.real_work(n_);
    const bool sine = odd == OddSamples::Negated;  // the cosine transform of the reversed input, with alternating signs
    add_between(line_, nodes_, {"fold", folding(x_, v, OddSamples::Kept)},
                {ComplexDft{},
                 half,
                 Direction::Forward,
                 sine ? v.from(half).halved(-half) : v.halved(half),
                 u.halved(half),
                 1,
                 {turning({8 * n_, 4, 1}, Direction::Forward)},
                 {turning({2 * n_}, Direction::Forward, 2 * scale_)}},
                {"unfold", transposed(folding(y_, u, sine ? OddSamples::Kept : OddSamples::Negated))});
  }

  // In Makhoul's order the angle is (4m + 1)(2k + 1) pi / 4n: a Fourier transform between two turns.
  void odd_type4(OddSamples odd) {
    const View v = line_.real_work(n_);
    const bool sine = odd == OddSamples::Negated;
    const NodeId folded =
        line_.then(nodes_.from, {"fold", folding(x_, v, sine ? OddSamples::Kept : OddSamples::Negated)});
    add_transform(line_, {folded, nodes_.to},
                  {ComplexDft{},
                   n_,
                   Direction::Forward,
                   v,
                   sine ? y_.reversed(n_) : y_,
                   1,
                   {turning({2 * n_}, Direction::Forward)},
                   {turning({8 * n_, 2, 1}, Direction::Forward, 2 * scale_)}});
  }

 private:
  [[nodiscard]] Operations quarter_sample(Wide scale) const {
    return {jit::Conjugate{}, turning({4 * n_, 1, 1}, Direction::Backward, scale)};
  }

  [[nodiscard]] std::vector<Stage> folding(const View& samples, const View& v, OddSamples odd) const {
    return {line_.map(n_ / 2, samples.paired(), v.folded(n_ - 1),
                      odd == OddSamples::Negated ? Operations{jit::Conjugate{}} : Operations{}),
            line_.map(n_ % 2, samples.from(n_ - 1), v.from(n_ / 2))};
  }

  Line& line_;
  Between nodes_;
  Count n_;
  View x_;
  View y_;
  Wide scale_;
  Wide end_weight_;
};

}  // namespace

void add_cosine(Line line, Between nodes, const Transform& transform) {
  const Kind kind = kind_of(transform);
  if (kind == Kind::Fourier) return;
  Cosine cosine(line, nodes, transform);
  const OddSamples odd = kind >= Kind::Dst1 ? OddSamples::Negated : OddSamples::Kept;
  if (kind == Kind::Dct2 || kind == Kind::Dst2) cosine.type2(odd);
  if (kind == Kind::Dct3 || kind == Kind::Dst3) cosine.type3(odd);
  if (kind == Kind::Dct4 || kind == Kind::Dst4) transform.n % 2 == 0 ? cosine.even_type4(odd) : cosine.odd_type4(odd);
}

}  // namespace spfft
