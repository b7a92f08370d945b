#include "jit/ops/complex.hpp"

#include <cmath>
#include <utility>

namespace spfft::jit {
namespace {

Term scaled(Term term, Wide factor) {
  if (factor == 0) return {};
  if (factor == 1) return term;
  term.even = factor == -1 ? -term.even : term.even * factor;
  term.odd = factor == -1 ? -term.odd : term.odd * factor;
  return term;
}

Term with_lanes_swapped(const Term& term) { return {term.value, !term.swapped, term.odd, term.even, term.weight}; }

// Coefficients that agree but for their own rounding count as equal.
bool nearly(Wide a, Wide b) { return std::abs((a.high - b.high) + (a.low - b.low)) < 0x1p-80; }

// 1 if their coefficients are equal, -1 if they are opposite, and otherwise 0.
double sign_between(const Term& a, const Term& b) {
  for (const double sign : {1.0, -1.0}) {
    if (nearly(b.even, sign * a.even) && nearly(b.odd, sign * a.odd)) return sign;
  }
  return 0;
}

// Most divisors, and most ratios, are signs.
Wide ratio(Wide a, Wide b) { return b == 1 ? a : b == -1 ? -a : a == b ? 1 : a == -b ? -1 : a / b; }

double size_of(const Term& term) { return std::abs(term.even.high); }

// Lower is nearer to a plain register, which a store needs.
int awkwardness(const Term& term) {
  const int coefficient = !nearly(term.even, term.odd) ? 2 : nearly(term.even, 1) ? 0 : 1;
  return (term.swapped ? 8 : 0) + (nearly(term.even, 1) || nearly(term.even, -1) ? 0 : 4) + coefficient;
}

}  // namespace

Term Complex::unswapped(Term term) const {
  if (!term.swapped) return term;
  term.value = builder_->shuffle(term.value, {}, make_pattern(builder_->lanes(), [](int lane) { return lane ^ 1; }));
  term.swapped = false;
  return term;
}

void Complex::apply_weight(Term& term) const {
  if (term.weight) term.value = builder_->mul(term.value, std::exchange(term.weight, {}));
}

Value Complex::settled(Term term) const {
  if (!term.value) return builder_->zero();
  apply_weight(term);
  const Value value = unswapped(term).value;
  if (nearly(term.even, 1) && nearly(term.odd, 1)) return value;
  if (nearly(term.even, -1) && nearly(term.odd, -1)) return builder_->negated(value);
  return builder_->mul(value, builder_->multiplier(term.even, term.odd));
}

Term Complex::sum(Term a, Term b) const {
  if (a.weight) std::swap(a, b);
  if (const Value weight = b.weight; weight && a.value) {
    b.weight = {};
    return accumulate(a, b, weight);
  }
  if (awkwardness(b) < awkwardness(a)) std::swap(a, b);
  // The register holds the sum divided by the addend's coefficient, so a small one would overflow early.
  if (a.value && b.value && size_of(a) < 0.5 && size_of(b) > size_of(a))
    return sum_into(a.swapped || can_turn(b, a) ? b : unswapped(b), a);
  return sum_into(a, b);
}

Term Complex::sum_into(Term a, Term b) const {
  if (!a.value) return b;
  if (!b.value) return a;
  apply_weight(a);
  apply_weight(b);
  if (can_turn(a, b)) return turned_sum(a, b);
  if (a.swapped != b.swapped) b = unswapped(b);
  Wide even = ratio(b.even, a.even);
  Wide odd = a.odd == a.even && b.odd == b.even ? even : ratio(b.odd, a.odd);
  if (a.swapped) std::swap(even, odd);
  if (nearly(even, 1) && nearly(odd, 1)) {
    a.value = builder_->add(a.value, b.value);
  } else if (nearly(even, -1) && nearly(odd, -1)) {
    a.value = builder_->sub(a.value, b.value);
  } else if (even.high < 0) {
    a.value = builder_->mul_sub(b.value, builder_->multiplier(-even, -odd), a.value);
  } else {
    a.value = builder_->mul_add(b.value, builder_->multiplier(even, odd), a.value);
  }
  return a;
}

// Whether one instruction adds them as they are, which takes coefficients that differ by an imaginary factor.
bool Complex::can_turn(const Term& base, const Term& other) const {
  return builder_->traits().has_complex_ops && base.value && other.value && base.swapped != other.swapped &&
         nearly(ratio(other.even, base.even), -ratio(other.odd, base.odd));
}

Term Complex::turned_sum(Term a, const Term& b) const {
  const Wide factor = a.swapped ? ratio(b.even, a.even) : ratio(b.odd, a.odd);
  const bool is_negative = factor.high < 0;
  const Wide size = is_negative ? -factor : factor;
  if (nearly(size, 1)) {
    a.value = is_negative ? builder_->sub_turned(a.value, b.value) : builder_->add_turned(a.value, b.value);
    return a;
  }
  const Value multiplier = builder_->constant(std::array{size});
  a.value = is_negative ? builder_->mul_sub_turned(b.value, multiplier, a.value)
                        : builder_->mul_add_turned(b.value, multiplier, a.value);
  return a;
}

// In interleaved form, total + term * i * factor.im.
Term Complex::accumulate_imaginary(Term total, Term term, const Multiplier& factor) const {
  const double direction = factor.direction == Direction::Forward ? 1 : -1;
  if (!builder_->traits().has_complex_ops || !term.value)
    return accumulate(total, scaled(with_lanes_swapped(term), direction), factor.im);
  apply_weight(total);
  apply_weight(term);
  // A conjugate's register turns the other way, and so does a swapped one.
  const double turn = term.swapped != nearly(term.even, -term.odd) ? -direction : direction;
  const auto added_to = [&](Value addend, double sign) {
    return sign > 0 ? builder_->mul_add_turned(term.value, factor.im, addend)
                    : builder_->mul_sub_turned(term.value, factor.im, addend);
  };
  const double sign = total.value && total.swapped == term.swapped ? sign_between(total, term) : 0;
  if (sign != 0) {
    total.value = added_to(total.value, sign * turn);
    return total;
  }
  term.value = added_to(builder_->zero(), turn);
  return sum(total, term);
}

Term Complex::accumulate(Term total, Term term, Value factor) const {
  if (!term.value) return total;
  apply_weight(total);
  apply_weight(term);
  if (term.swapped) term = unswapped(term);
  if (const double sign = total.value && !total.swapped ? sign_between(total, term) : 0; sign != 0) {
    total.value = sign > 0 ? builder_->mul_add(term.value, factor, total.value)
                           : builder_->mul_sub(term.value, factor, total.value);
    return total;
  }
  term.value = builder_->mul(term.value, factor);
  return sum(total, term);
}

Complex Complex::operator+(const Complex& other) const {
  const Term re = sum(re_, other.re_);
  return with(re, sum(im_, other.im_));
}

Complex Complex::absorbing(const Complex& other) const {
  const bool can_stay_swapped =
      builder_->traits().has_complex_ops && (other.re_.swapped == re_.swapped || can_turn(re_, other.re_));
  const Term re = sum_into(can_stay_swapped ? re_ : unswapped(re_), other.re_);
  return with(re, sum_into(im_, other.im_));
}

Complex Complex::operator*(Wide factor) const { return with(scaled(re_, factor), scaled(im_, factor)); }

Complex Complex::quarter_turn(Direction direction) const {
  const double sign = direction == Direction::Forward ? -1 : 1;
  if (form_ == Form::Split) return with(scaled(im_, -sign), scaled(re_, sign));
  return with({re_.value, !re_.swapped, -sign * re_.odd, sign * re_.even, re_.weight}, {});
}

Complex Complex::conjugate() const {
  if (form_ == Form::Split) return with(re_, scaled(im_, -1));
  return with({re_.value, re_.swapped, re_.even, -re_.odd, re_.weight}, {});
}

Complex Complex::weighted(const Multiplier& weights) const {
  const Term re = accumulate({}, re_, weights.re);
  return with(re, accumulate({}, im_, weights.im));
}

std::array<Reals, 2> Complex::parts() const {
  const Value first = settled(re_);
  if (form_ == Form::Split) return {{{builder_, first}, {builder_, settled(im_)}}};
  const auto doubled = [&](int part) {
    const Pattern pattern = make_pattern(builder_->lanes(), [&](int lane) { return lane / 2 * 2 + part; });
    return Reals{builder_, builder_->shuffle(first, {}, pattern)};
  };
  return {doubled(0), doubled(1)};
}

Complex Complex::up_to_signs() const {
  const auto positive = [](const Term& term) { return term.even.high < 0 ? scaled(term, -1) : term; };
  return with(positive(re_), positive(im_));
}

Complex Complex::with_parts(const Reals& re, const Reals& im) const {
  if (form_ == Form::Split) return with({re.value}, {im.value});
  const Pattern blend = make_pattern(builder_->lanes(), [](int lane) { return lane + lane % 2 * kMaxLanes; });
  return with({builder_->shuffle(re.value, im.value ? im.value : builder_->zero(), blend)}, {});
}

Complex Complex::times(const WideRoot& factor) const {
  return *this * factor.re + quarter_turn(Direction::Backward) * factor.im;
}

Complex Complex::times(const Multiplier& factor) const {
  if (!re_.swapped || !builder_->traits().has_complex_ops) return with({}, {}).plus_product(*this, factor);
  // Real factors do not mind the order of the parts, so the swap can wait.
  Term real = re_;
  apply_weight(real);
  real.value = builder_->mul(real.value, factor.re);
  return with(accumulate_imaginary(real, re_, factor), {});
}

Complex Complex::times_by_tangent(const Multiplier& factor) const {
  const double sign = factor.direction == Direction::Forward ? 1 : -1;
  const auto weighted = [&](Term term) {
    apply_weight(term);
    if (term.value) term.weight = factor.re;
    return term;
  };
  if (form_ == Form::Interleaved) return with(weighted(accumulate_imaginary(re_, re_, factor)), {});
  const Term re = accumulate(re_, scaled(im_, -sign), factor.im);
  return with(weighted(re), weighted(accumulate(im_, scaled(re_, sign), factor.im)));
}

Complex Complex::plus_product(const Complex& other, const Multiplier& factor) const {
  if (other.re_.swapped && re_.value && builder_->traits().has_complex_ops) return *this + other.times(factor);
  const double sign = factor.direction == Direction::Forward ? 1 : -1;
  const Term re = accumulate(re_, other.re_, factor.re);
  if (form_ == Form::Interleaved) return with(accumulate_imaginary(re, other.re_, factor), {});
  const Term im = accumulate(im_, other.im_, factor.re);
  const Term whole_re = accumulate(re, scaled(other.im_, -sign), factor.im);
  return with(whole_re, accumulate(im, scaled(other.re_, sign), factor.im));
}

}  // namespace spfft::jit
