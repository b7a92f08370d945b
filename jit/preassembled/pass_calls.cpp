#include "jit/preassembled/pass_calls.hpp"

#include "jit/exact/roots.hpp"
#include "jit/preassembled/pass_ends.hpp"

namespace spfft::jit {
namespace {

template <class Scalar>
const std::byte* table_of_sums(int radix, CallMemory& memory) {
  const Roots root(radix);
  std::array<std::complex<Scalar>, kMaxRadix> circle;
  for (int k = 0; k < radix; ++k) circle[k] = std::conj(root.with_true_zeros(k));
  const int half = radix / 2;
  const Count bins = round_up(half, kSummedBins);
  auto* const table = memory.take<std::complex<Scalar>>(bins * half);
  for (int bin = 0; bin < bins; ++bin) {
    std::complex<Scalar>* out = table + bin / kSummedBins * kSummedBins * half + bin % kSummedBins;
    for (int point = 0, angle = 0; point < half; ++point, out += kSummedBins)
      *out = circle[angle = angle + bin + 1 < radix ? angle + bin + 1 : (angle + bin + 1) % radix];
  }
  return reinterpret_cast<const std::byte*>(table);
}

class CallWriter : PassEnds {
 public:
  using PassEnds::PassEnds;
  using PassEnds::strip_bytes;

  void write() {
    const Operations& operations = pass_.operations;
    if (find<Exchange>(operations) != nullptr) return exchange();
    if (find<Matrix>(operations) != nullptr)
      return pass_.target.lane == 0 && pass_.source.lane == 0 ? add_matrix_along() : add_matrix_across();
    if (operations.empty() && pass_.radix == 1 && added_whole_line({})) return;
    if (operations.empty()) return move();
    if (const auto* only = std::get_if<Butterfly>(operations.data());
        only != nullptr && operations.size() == 1 && (added_first_pass(*only) || added_whole_line(*only)))
      return;
    for (std::span rest(operations); !rest.empty();) {
      const std::size_t taken = add_operation(rest);
      for (const Operation& done : rest.first(taken)) factors_.start += factor_scalars(pass_, done) * scalar_;
      rest = rest.subspan(taken);
    }
    if (!is_stored_) transfer(End::Output, strip());
  }

 private:
  [[nodiscard]] auto in_turn(bool is_reversed) const {
    return [is_reversed, radix = pass_.radix](int point) { return is_reversed && point != 0 ? radix - point : point; };
  }

  void load() {
    if (std::exchange(is_loaded_, true)) return;
    transfer(End::Input, strip());
    if (!pass_.source.half) return;
    // The other bins are conjugates, and the imaginary parts of bins 0 and radix / 2 are ignored.
    const int radix = points_ = pass_.radix;
    clear(strip().second, pass_.radix % 2 == 0 ? 2 : 1, [&](int end) { return block_ * end * (radix / 2); });
    const int mirrored = (radix - 1) / 2;
    if (mirrored == 0) return;
    add({.loop = kit_.operations[Operation(Conjugate{}).index()][Layout::Split][Layout::Split],
         .points = mirrored,
         .from = side_of(strip(), mirrored, [](int at) { return at + 1; }),
         .to = side_of(strip(), mirrored, [&](int at) { return radix - 1 - at; })});
  }

  // Each part moves on its own, so the caller's arrays, which may be the same memory, meet through the strip.
  void move() {
    const std::optional<Place> source = direct(End::Input);
    const std::optional<Place> target = direct(End::Output);
    const bool is_apart = pass_.source.packing != Packing::Exact || pass_.target.packing != Packing::Exact;
    if (is_apart && source && can_transfer(End::Output, *source)) return transfer(End::Output, *source);
    if (is_apart && target && can_transfer(End::Input, *target)) return transfer(End::Input, *target);
    if (source && target && (pass_.radix == 1 || pass_.source.parts == Parts::Both)) {
      return add({.loop = kit_.copy[source->layout][target->layout],
                  .points = points_,
                  .from = side_of(*source, points_),
                  .to = side_of(*target, points_)});
    }
    load();
    transfer(End::Output, strip());
  }

  void exchange() {
    const Place others = strip(pass_.radix);
    transfer(End::Input, strip());
    transfer(End::Output, others, End::Input);
    transfer(End::Output, strip());
    transfer(End::Input, others, End::Output);
  }

  // The first of the places from which, and to which, `loop_for` has a loop. The strip to the strip always has one.
  template <class LoopFor>
  std::tuple<KitLoop, Place, Place> route(const std::optional<Place>& source, const std::optional<Place>& target,
                                          LoopFor loop_for) {
    for (const bool reads_source : {true, false}) {
      for (const bool writes_target : {true, false}) {
        if ((reads_source && (is_loaded_ || !source)) || (writes_target && !target)) continue;
        const KitLoop loop =
            loop_for(reads_source ? source->layout : Layout::Split, writes_target ? target->layout : Layout::Split);
        if (loop == nullptr) continue;
        if (!reads_source) load();
        is_loaded_ = true;
        is_stored_ = writes_target;
        return {loop, reads_source ? *source : strip(), writes_target ? *target : strip()};
      }
    }
    throw BrokenInvariant("a pass has an operation that is not pre-assembled");
  }

  [[nodiscard]] Call with_operands(const Operation& operation, Call call) const {
    const Factors* const factors = factors_of(operation);
    call.factors = factors_;
    call.shares_factors = factors != nullptr && FactorLayout(pass_, *factors).lanes == 1;
    call.constant = constant_of(operation).high;
    if (const auto* product = std::get_if<Product>(&operation)) {
      call.factor_type = product->type;
      call.factor_stride = product->point_stride() * scalar_;
      call.lane = product->lane_stride(pass_) * scalar_;
    }
    return call;
  }

  // Returns how many of the operations it took.
  std::size_t add_operation(std::span<const Operation> rest) {
    const auto is_next = [&](auto type) { return rest.size() > 1 && std::holds_alternative<decltype(type)>(rest[1]); };
    const bool can_twiddle = pass_.radix <= kMostUnrolledRadix;
    const auto fuses = [&](Twiddling twiddling) {
      return can_twiddle && kit_.butterflies[pass_.radix][twiddling][Layout::Split][Layout::Split] != nullptr;
    };
    if (const auto* butterfly = std::get_if<Butterfly>(rest.data())) {
      const bool twiddles = is_next(Twiddle{}) && fuses(Twiddling::After);
      add_butterfly(*butterfly, twiddles ? &rest[1] : nullptr, Twiddling::After, rest.size() == (twiddles ? 2 : 1));
      return twiddles ? 2 : 1;
    }
    if (std::holds_alternative<Twiddle>(rest[0]) && is_next(Butterfly{}) && fuses(Twiddling::Before)) {
      add_butterfly(std::get<Butterfly>(rest[1]), rest.data(), Twiddling::Before, rest.size() == 2);
      return 2;
    }
    if (const auto* cropping = std::get_if<Cropping>(rest.data())) {
      points_ = static_cast<int>(cropping->count);
    } else if (std::holds_alternative<Padding>(rest[0])) {
      load();
      const int present = std::exchange(points_, pass_.radix);
      clear(strip().first, 2 * (points_ - present), [&](int at) { return block_ * present + at * block_ / 2; });
    } else if (std::holds_alternative<Product>(rest[0])) {
      const std::size_t taken = is_next(Scale{}) ? 2 : 1;
      add_element_wise(rest[0], rest.size() == taken, taken == 2 ? constant_of(rest[1]) : Wide{1});
      return taken;
    } else if (is_element_wise(rest[0])) {
      add_element_wise(rest[0], rest.size() == 1, constant_of(rest[0]));
    } else {
      add_pairwise(rest[0], rest.size() == 1);
    }
    return 1;
  }

  [[nodiscard]] auto loops_of(const Operation& operation) const {
    return [&loops = kit_.operations[operation.index()]](Layout from, Layout to) { return loops[from][to]; };
  }

  void add_element_wise(const Operation& operation, bool is_last, Wide constant) {
    const auto [loop, from, to] =
        route(direct(End::Input), is_last ? direct(End::Output) : std::nullopt, loops_of(operation));
    Call call = with_operands(
        operation, {.loop = loop, .points = points_, .from = side_of(from, points_), .to = side_of(to, points_)});
    call.constant = constant.high;
    add(call);
  }

  void add_pairwise(const Operation& operation, bool is_last) {
    const auto [loop, from, to] =
        route(direct_pair(End::Input), is_last ? direct_pair(End::Output) : std::nullopt, loops_of(operation));
    add(with_operands(operation, {.loop = loop, .points = 2, .from = pair_side_of(from), .to = pair_side_of(to)}));
  }

  // Going backward reverses the points, on the side that has no twiddles.
  void add_butterfly(const Butterfly& butterfly, const Operation* twiddle, Twiddling when, bool is_last) {
    const int radix = pass_.radix;
    Call call = twiddle != nullptr ? with_operands(*twiddle, {}) : Call{};
    const Twiddling shared = when == Twiddling::Before ? Twiddling::BeforeShared : Twiddling::AfterShared;
    const Twiddling twiddling = twiddle == nullptr ? Twiddling::None : call.shares_factors ? shared : when;
    const bool has_row = is_last && twiddle == nullptr && pass_.target.indexing == Indexing::EachVector;
    const std::optional<Place> target =
        is_last ? direct(End::Output, has_row ? Indexing::EachVector : Indexing::None) : std::nullopt;
    const auto [loop, from, to] = route(direct(End::Input), target, [&](Layout source, Layout result) -> KitLoop {
      if (radix <= kMostUnrolledRadix) return kit_.butterflies[radix][twiddling][source][result];
      return source == Layout::Split && result == Layout::Split ? kit_.sums : nullptr;
    });
    const bool is_backward = butterfly.direction == Direction::Backward;
    call.loop = loop;
    call.kind = loop == kit_.sums ? CallKind::Sums : CallKind::Butterflies;
    call.points = radix;
    call.from = side_of(from, radix, in_turn(is_backward && when == Twiddling::After));
    call.to = side_of(to, radix, in_turn(is_backward && when == Twiddling::Before));
    if (has_row && is_stored_) call.indices = {Base::Indices};
    if (loop == kit_.sums)
      call.table = (scalar_ == sizeof(float) ? table_of_sums<float> : table_of_sums<double>)(radix, memory_);
    add(call);
  }

  // The columns must fill a vector, so that the last one can overlap.
  bool added_first_pass(const Butterfly& butterfly) {
    if (pass_.form != Form::Interleaved || pass_.source.lane != 2 || pass_.target.indexing != Indexing::EachLane ||
        pass_.lanes < pass_.capacity() || pass_.radix > kMostUnrolledRadix || kit_.first[pass_.radix] == nullptr)
      return false;
    add({.loop = kit_.first[pass_.radix],
         .kind = CallKind::Butterflies,
         .points = pass_.radix,
         .from = side_of(place_of(End::Input), pass_.radix, in_turn(butterfly.direction == Direction::Backward)),
         .to = {{Base::Target}},
         .indices = {Base::Indices}});
    return true;
  }

  [[nodiscard]] std::optional<LineType> type_of_dense_line() const {
    if (pass_.lanes > 1) return std::nullopt;
    const auto is = [&](Addressing own, const Addressing& wanted) {
      if (pass_.radix == 1) own.point = wanted.point;
      own.lane = 0;
      if (own.parts == Parts::Real || own.has_imaginary_pointer()) own.imaginary = wanted.imaginary;
      return own == wanted;
    };
    const Addressing split{.point = 1, .second = Second::Imaginary};
    if (is(pass_.source, {.point = 2}) && is(pass_.target, {.point = 2})) return LineType::Interleaved;
    if (is(pass_.source, split) && is(pass_.target, split)) return LineType::Split;
    if (is(pass_.source, {.point = 1, .parts = Parts::Real}) && is(pass_.target, {.point = 2, .half = true}))
      return LineType::Real;
    return std::nullopt;
  }

  bool added_whole_line(const Butterfly& butterfly) {
    const std::optional<LineType> type = type_of_dense_line();
    if (!type || pass_.radix > kLongestWholeReal || kits_.back()->whole_line[pass_.radix][*type] == nullptr)
      return false;
    add({.loop = type == LineType::Interleaved && pass_.radix > 1 ? kits_.front()->whole_lines[pass_.radix]
                                                                  : kit_.line_by_line,
         .kind = CallKind::Butterflies,
         .points = pass_.radix,
         .from = {{Base::Source}, {Base::SourceSecond}},
         .to = {{Base::Target}, {Base::TargetSecond}},
         .constant = butterfly.direction == Direction::Forward ? 1.0 : -1.0,
         .line = kits_.back()->whole_line[pass_.radix][*type]});
    return true;
  }

  // Of the source's scalars: the real parts, and then the imaginary ones. Half a spectrum has none at either end.
  std::pair<const Offset*, int> matrix_inputs(const Place& source) {
    const int skipped = pass_.source.half ? 1 : 0;
    const int imaginaries = pass_.source.parts == Parts::Real ? 0 : pass_.source.half ? (pass_.radix - 1) / 2 : points_;
    return {offsets(points_ + imaginaries,
                    [&](int at) {
                      return at < points_
                                 ? at * source.point
                                 : (at - points_ + skipped) * source.point + source.second.start - source.first.start;
                    }),
            imaginaries};
  }

  void add_matrix_along() {
    const auto [inputs, imaginaries] = matrix_inputs(place_of(End::Input));
    const bool is_split = pass_.source.has_imaginary_pointer();
    const int arrays = pass_.target.has_imaginary_pointer() ? 2 : 1;
    const int scalars = pass_.points(End::Output) * (pass_.target.interleaved() ? 2 : 1);
    const Count at_once = Matrix::vectors_at_once(arrays * ceil_div(scalars, kit_.lanes));
    add({.loop = kit_.matrix_lines[at_once],
         .kind = CallKind::Matrix,
         .points = points_ + (is_split ? 0 : imaginaries),
         .from = {{Base::Source}, {Base::SourceSecond}, inputs},
         .to = {{Base::Target}, {Base::TargetSecond}},
         .line = kit_.matrix_line[at_once],
         .second_points = is_split ? imaginaries : 0,
         .target_scalars = scalars,
         .target_arrays = arrays});
  }

  void add_matrix_across() {
    const auto of_reals = [&](End end) {
      return pass_.addressing(end).parts == Parts::Real ? direct(end) : std::nullopt;
    };
    const std::optional<Place> source = of_reals(End::Input);
    const std::optional<Place> target = of_reals(End::Output);
    if (!source) transfer(End::Input, strip());
    const Place from = source ? *source : strip();
    const Place to = target ? *target : strip();
    const auto [inputs, imaginaries] = matrix_inputs(from);
    const int parts = pass_.target.parts == Parts::Real ? 1 : 2;
    const int scalars = parts * pass_.points(End::Output);
    add({.loop = kit_.matrix_across,
         .kind = CallKind::Matrix,
         .points = points_ + imaginaries,
         .from = {from.first, {}, inputs},
         .to = {to.first, {}, offsets(scalars, [&](int at) { return at * to.point / parts; })},
         .target_scalars = scalars});
    if (!target) transfer(End::Output, strip());
  }

  int points_ = pass_.points(End::Input);  // in hand
  Stream factors_{Base::Factors};          // of the next operation
  bool is_loaded_ = false;
  bool is_stored_ = false;
};

}  // namespace

Offset* CallMemory::take_words(Count count) {
  constexpr Count kBlockWords = 120;
  if (count > std::ssize(free_)) {
    const Count words = std::max(count, kBlockWords);
    auto& block = blocks_.emplace_back();  // first, or a failure here would leak the words
    block.reset(new Offset[words]);
    free_ = {block.get(), static_cast<std::size_t>(words)};
    bytes_ += words * Count{sizeof(Offset)};
  }
  return std::exchange(free_, free_.subspan(count)).data();
}

Count add_calls(std::vector<Call>& calls, const Pass& pass, Fill fill, Kits kits, CallMemory& memory) {
  CallWriter writer(calls, pass, fill, kits, memory);
  writer.write();
  return writer.strip_bytes();
}

}  // namespace spfft::jit
