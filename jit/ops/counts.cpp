#include "jit/ops/counts.hpp"

#include "jit/ops/access.hpp"
#include "jit/ops/generate.hpp"
#include "jit/os/lock.hpp"

namespace spfft::jit {
namespace {

constexpr Offset kFarPoints = 1 << 16;
constexpr Offset kFarLanes = 1 << 9;

// Tells parts apart by a hash of 64 bits. A collision could only make a plan slower. The key must hold all that the
// counts depend on, or an estimated plan, and so the last bits of its results, would depend on the plans before it.
class PartKey {
 public:
  explicit PartKey(const Target& target) { add(reinterpret_cast<std::uintptr_t>(&target)); }

  template <class... Fields>
  void add(Fields... fields) {
    ((hash_ = (std::rotl(hash_, 23) + static_cast<std::uint64_t>(fields) + 1) * 0x9E3779B97F4A7C15U), ...);
  }

  // Entries of a fixed table take each other's places, so it never grows.
  template <class Counter>
  Counts counts(Counter count) const {
    static std::array<std::pair<std::uint64_t, Counts>, 4096> known;
    auto& entry = known[hash_ >> 52U];
    if (const os::ProcessLock lock; entry.first == hash_) return entry.second;
    const Counts counts = count();
    const os::ProcessLock lock;
    entry = {hash_, counts};
    return counts;
  }

 private:
  std::uint64_t hash_ = 0;
};

// Of the nodes that a store needs.
Counts counts_in(const LoopBody& body) {
  const std::vector<Node>& nodes = body.nodes;
  std::vector<bool> is_needed(nodes.size());
  Counts counts;
  float live = 0;
  for (std::size_t id = nodes.size(); id-- > 0;) {
    const Node& node = nodes[id];
    if (node.has_result() && !is_needed[id]) continue;
    const auto is_computed = [&](NodeId value) { return nodes[value].has_result() && !nodes[value].reads_memory(); };
    if (is_computed(static_cast<NodeId>(id))) --live;
    for (const NodeId operand : node.in) {
      if (operand == kNoNode || is_needed[operand]) continue;
      is_needed[operand] = true;
      if (is_computed(operand)) counts.live_values = std::max(counts.live_values, ++live);
    }
    if (node.address.base == Register::Constants) {
      ++counts.constants;
    } else if (node.address.read_only()) {
      ++(node.op == Op::Load ? counts.table_loads : counts.table_broadcasts);
    } else if (node.has_address()) {
      ++counts.accesses;
      if (node.memory_bytes < node.vector_bytes) ++counts.partial_accesses;
    } else if (node.op == Op::Shuffle) {
      ++counts.shuffles;
      if (node.shuffle_cost > 2) ++counts.costly_shuffles;
    } else if (node.op == Op::Div || node.op == Op::Sqrt) {
      ++counts.divisions;
    } else {
      ++(node.op == Op::Mul || is_fused(node.op) ? counts.products : counts.adds);
    }
  }
  return counts;
}

// Whole vectors that lie as the registers hold them.
Addressing plain_like(const Addressing& addressing, Form form) {
  return {.point = kFarPoints,
          .lane = form == Form::Split ? 1 : 2,
          .imaginary = form == Form::Split ? kFarLanes : 1,
          .parts = addressing.parts,
          .half = addressing.half};
}

// Its lanes share a factor, or theirs follow each other or lie apart.
Product like(const Product& product, const Pass& pass) {
  const Offset lane = std::abs(product.lane_stride(pass));
  const bool is_near = lane == 0 || lane == (product.type == FactorType::Real ? 1 : 2);
  return {.type = product.type, .stride = 1, .line = (is_near ? lane : kFarLanes), .spacing = kFarPoints};
}

// The distance between the lanes' factors changes no instruction, unless it is zero.
Count step_like(Count lane_step) { return lane_step == 0 ? 0 : 1; }

// So many points of that end, moved to or from plain vectors, whose own accesses are not counted.
Counts count_group(const Pass& pass, End end, int points, const Target& target) {
  const Addressing& own = pass.addressing(end);
  const Offset unit = own.interleaved() ? 2 : 1;
  const bool is_near = std::abs(own.lane) == unit || (own.lane == points * unit && points == pass.points(end));
  const Addressing reduced{.point = own.point == unit ? unit : kFarPoints,
                           .lane = is_near ? own.lane : kFarLanes,
                           .imaginary = own.imaginary == 1 ? 1 : kFarLanes / 2,
                           .parts = own.parts,
                           .second = own.second,
                           .packing = own.packing,
                           .indexing = own.has_lanes_in_order() ? Indexing::None : Indexing::EachLane};
  const Count lane_position = own.second_reversed() ? step_like(pass.lane_position) : 0;
  PartKey key(target);
  key.add(end, points, pass.precision, pass.form, pass.lane_order, pass.vector_bytes, pass.lanes, lane_position,
          reduced.point, reduced.lane, reduced.imaginary, reduced.parts, reduced.second, reduced.packing,
          reduced.indexing);
  return key.counts([&] {
    Pass group{pass.precision, pass.form, pass.lane_order, points, pass.vector_bytes, pass.lanes, lane_position};
    group.source = group.target = reduced;
    Builder builder(target, pass.precision);
    builder.set_vector_bytes(pass.vector_bytes);
    const Access access(builder, group, end);
    Offset place = 0;
    float plain_accesses = 0;
    const auto plain = [&] { return ++plain_accesses, Address{Register::Stack, kNoIndex, place += kMaxVectorBytes}; };
    const BaseAddresses bases{{{Register::Source}}, {{Register::SourceSecond}}};
    const bool has_both = pass.form == Form::Split && own.parts == Parts::Both;
    if (end == End::Input) {
      for (const Complex& point : access.load(bases)) {
        builder.store(plain(), point.first_register(), builder.lanes());
        if (has_both) builder.store(plain(), point.second_register(), builder.lanes());
      }
    } else {
      Points loaded;
      while (std::ssize(loaded) < points) {
        const Value re = builder.load(plain(), builder.lanes());
        loaded.push_back(pass.form == Form::Interleaved
                             ? Complex(builder, re)
                             : Complex(builder, re, has_both ? builder.load(plain(), builder.lanes()) : Value{}));
      }
      access.store(bases, loaded);
    }
    Counts counts = counts_in(std::move(builder).finish());
    counts.accesses -= plain_accesses;
    return counts;
  });
}

}  // namespace

void Counts::add(const Counts& other, float times) {
  for (float Counts::*field :
       {&Counts::shuffles, &Counts::costly_shuffles, &Counts::accesses, &Counts::partial_accesses})
    this->*field += times * other.*field;
}

// The width and the precision make no difference to the arithmetic.
Counts count_operations(const Pass& pass, const Target& target) {
  PartKey key(target);
  key.add(pass.form, pass.radix, pass.source.parts, pass.source.half, pass.target.parts, pass.target.half,
          pass.points(End::Input), pass.points(End::Output));
  for (const Operation& operation : pass.operations) {
    const Factors* const factors = factors_of(operation);
    const Wide constant = constant_of(operation);
    key.add(operation.index(), constant == 1, constant == -1);
    if (factors == nullptr) continue;
    key.add(factors->entries, factors->tangents, factors->spread, FactorLayout(pass, *factors).rows,
            std::holds_alternative<WindowWeights>(factors->sequence),
            step_like(factors->spread == Spread::ByColumn ? pass.lane_column : pass.lane_position));
  }
  const auto* const product = find<Product>(pass.operations);
  const std::optional<Product> plain_product = product == nullptr ? std::nullopt : std::optional(like(*product, pass));
  if (plain_product) key.add(plain_product->type, plain_product->line);
  return key.counts([&] {
    Pass plain{.form = pass.form,
               .radix = pass.radix,
               .vector_bytes = 16,
               .lanes = pass.form == Form::Split ? 4 : 2,
               .lane_position = step_like(pass.lane_position),
               .lane_column = step_like(pass.lane_column),
               .factor_form = pass.factor_form,
               .source = plain_like(pass.source, pass.form),
               .target = plain_like(pass.target, pass.form),
               .operations = pass.operations};
    // All that the key does not hold must be the same whichever pass comes first.
    if (plain_product) {
      *find<Product>(plain.operations) = *plain_product;
      plain.lane_position = 0;
    }
    for (Operation& operation : plain.operations) {
      Factors* const factors = factors_of(operation);
      if (factors != nullptr && factors->spread == Spread::ByVector) factors->sequence = RootPowers{kFarPoints - 1};
      std::visit(
          [](auto& typed) {
            if constexpr (requires { typed.direction; }) typed.direction = Direction::Forward;
            if constexpr (requires { typed.factors; }) typed.factors.direction = Direction::Forward;
            if constexpr (requires { typed.constant; })
              typed.constant = std::abs(typed.constant.high) == 1 ? typed.constant : 0.3;
          },
          operation);
    }
    return counts_in(generate(plain, target).loop_body);
  });
}

Counts count_accesses(const Pass& pass, End end, const Target& target) {
  const Footprint footprint(pass, end);
  const int group = pass.addressing(end).second == Second::MirrorPoint ? 2 : footprint.run_points();
  const int whole = footprint.points() / group;
  Counts counts;
  if (pass.addressing(end).parts == Parts::Neither) return counts;
  if (whole > 0) counts.add(count_group(pass, end, group, target), static_cast<float>(whole));
  if (footprint.points() % group != 0) counts.add(count_group(pass, end, footprint.points() % group, target), 1);
  return counts;
}

}  // namespace spfft::jit
