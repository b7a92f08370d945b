#include "jit/ops/operations/product.hpp"

#include "jit/ops/access.hpp"

namespace spfft::jit {
namespace {

// Loads the factors of one iteration, as the source of a pass with the same lanes.
class FactorReader {
 public:
  FactorReader(const Product& product, const Emission& out)
      : builder_(out.builder), first_(out.table), is_real_(product.type == FactorType::Real), form_(out.pass.form) {
    const Pass& pass = out.pass;
    reader_ = {pass.precision, is_real_ ? Form::Split : form_, pass.lane_order, pass.radix, pass.vector_bytes,
               pass.lanes};
    if (form_ == Form::Interleaved) reader_.lane_order = LaneOrder::Natural;
    reader_.source = {.point = product.point_stride(),
                      .lane = product.lane_stride(pass),
                      .parts = is_real_ ? Parts::Real : Parts::Both};
    const Access access(builder_, reader_, End::Input);
    if (!is_shared()) loaded_ = access.load({{first_}});
    if (product.next_line != 0) access.prefetch({{first_.plus(product.next_line * builder_.scalar_size())}}, 0);
  }

  [[nodiscard]] Complex times(const Complex& x, int point) const {
    const Value re = part(point, 0);
    if (is_real_) return x.weighted({re, re, Direction::Forward});
    if (form_ == Form::Split) return x.times({re, part(point, 1), Direction::Forward});
    if (!is_shared() && builder_.traits().has_complex_ops) {
      const Value both = loaded_[point].first_register();
      return x.times({{both.node, kRealParts}, both, Direction::Forward});
    }
    const Value im = part(point, 1);
    return x.weighted({re, re, Direction::Forward}) +
           x.weighted({im, im, Direction::Forward}).quarter_turn(Direction::Backward);
  }

 private:
  [[nodiscard]] bool is_shared() const { return reader_.source.lane == 0; }

  // In each lane that holds a part of the point.
  [[nodiscard]] Value part(int point, int number) const {
    if (is_shared()) return repeated(first_.plus((point * reader_.source.point + number) * builder_.scalar_size()));
    const Complex& factor = loaded_[point];
    if (form_ == Form::Split) return number == 0 ? factor.first_register() : factor.second_register();
    return spread(factor.first_register(), [&](int lane) { return is_real_ ? lane / 2 : lane / 2 * 2 + number; });
  }

  // A target that multiplies by one lane would read the whole vector around it, which may lie outside the array.
  [[nodiscard]] Value repeated(Address scalar) const {
    if (!builder_.traits().multiplies_by_lane) return builder_.broadcast(scalar, 1);
    return spread(builder_.load(scalar, 1), [](int /*lane*/) { return 0; });
  }

  template <class SourceOf>
  [[nodiscard]] Value spread(Value value, SourceOf source_of) const {
    const Builder::Scope late(builder_, Placement::OnDemand);
    return builder_.shuffle(value, {}, make_pattern(builder_.lanes(), source_of));
  }

  Builder& builder_;
  Address first_;
  bool is_real_;
  Form form_;
  Pass reader_;
  Points loaded_;
};

}  // namespace

Offset Product::lane_stride(const Pass& pass) const { return line + pass.lane_position * stride; }

Input Product::emit(const Emission& out, Input x) const {
  return [factors = FactorReader(*this, out), x = std::move(x)](int point) { return factors.times(x(point), point); };
}

}  // namespace spfft::jit
