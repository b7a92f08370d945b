// Complex arithmetic on vectors, in either form. Signs, constant factors and multiplications by i
// cost nothing when they are applied: they ride along until an addition absorbs them in an FMA.
#pragma once

#include "jit/ops/arithmetic.hpp"
#include "jit/ops/reals.hpp"

namespace spfft::jit {

// Split arithmetic keeps real and imaginary parts in two registers, interleaved arithmetic in one.
enum class Form : std::uint8_t { Split, Interleaved };

// A register, with neighbouring lanes swapped or not, times one coefficient for even lanes and one for odd.
struct Term {
  Value value{};  // missing for zero
  bool swapped = false;
  Wide even = 1;
  Wide odd = 1;
  Value weight{};  // a real multiplier from a table, which rides along too
};

// A factor as a table holds it.
struct Multiplier {
  Value re;
  Value im;
  Direction direction;  // backward conjugates it
};

class Complex {
 public:
  Complex(Builder& builder, Value re, Value im) : Complex(builder, Form::Split, {re}, {im}) {}
  Complex(Builder& builder, Value interleaved) : Complex(builder, Form::Interleaved, {interleaved}, {}) {}
  static Complex zero(Builder& builder, Form form) { return {builder, form, {}, {}}; }

  Complex operator+(const Complex& other) const;
  Complex operator-(const Complex& other) const { return *this + other * -1; }
  // this + other, with this as the addend of the FMA.
  [[nodiscard]] Complex absorbing(const Complex& other) const;
  // Whether adding a quarter turn of another number takes an FMA.
  [[nodiscard]] bool turns_by_fma() const { return form_ == Form::Interleaved && !builder_->traits().has_complex_ops; }
  // Whether an FMA whose addend is used again costs a copy.
  [[nodiscard]] bool addends_are_lost() const { return builder_->traits().overwrites_addend; }
  Complex operator*(Wide factor) const;
  [[nodiscard]] Complex times(const WideRoot& factor) const;
  [[nodiscard]] Complex times(const Multiplier& factor) const;
  // Times c (1 + i t), where the factor holds c and t.
  [[nodiscard]] Complex times_by_tangent(const Multiplier& factor) const;
  // this + other * factor, with every product fused.
  [[nodiscard]] Complex plus_product(const Complex& other, const Multiplier& factor) const;
  // Times -i going forward, +i going backward.
  [[nodiscard]] Complex quarter_turn(Direction direction) const;
  [[nodiscard]] Complex conjugate() const;
  // Each part times its own weight. In interleaved form both are in `weights.re`.
  [[nodiscard]] Complex weighted(const Multiplier& weights) const;

  // The real part and the imaginary one.
  [[nodiscard]] std::array<Reals, 2> parts() const;
  // With either part perhaps negated, which can save a multiplication.
  [[nodiscard]] Complex up_to_signs() const;
  // Another number in the same form.
  [[nodiscard]] Complex with_parts(const Reals& re, const Reals& im) const;
  [[nodiscard]] Complex with_real(const Reals& re) const { return with_parts(re, {builder_, {}}); }

  // The registers to store: the real and imaginary parts, or both in the first.
  [[nodiscard]] Value first_register() const { return settled(re_); }
  [[nodiscard]] Value second_register() const { return settled(im_); }

 private:
  Complex(Builder& builder, Form form, const Term& re, const Term& im)
      : builder_(&builder), form_(form), re_(re), im_(im) {}

  [[nodiscard]] Complex with(const Term& re, const Term& im) const { return {*builder_, form_, re, im}; }
  [[nodiscard]] Term sum(Term a, Term b) const;
  [[nodiscard]] Term sum_into(Term a, Term b) const;
  [[nodiscard]] bool can_turn(const Term& base, const Term& other) const;
  [[nodiscard]] Term turned_sum(Term a, const Term& b) const;
  [[nodiscard]] Term accumulate(Term total, Term term, Value factor) const;
  [[nodiscard]] Term accumulate_imaginary(Term total, Term term, const Multiplier& factor) const;
  void apply_weight(Term& term) const;
  [[nodiscard]] Term unswapped(Term term) const;
  [[nodiscard]] Value settled(Term term) const;

  Builder* builder_;
  Form form_;
  Term re_;  // in interleaved form, the whole number
  Term im_;
};

}  // namespace spfft::jit
