#include "src/program/lower/table_layout.hpp"

#include <algorithm>

namespace spfft {
namespace {

// Prefetching reads indices a few iterations past the end of their table.
constexpr Count kIndexSlackBytes = 256;
// A target that multiplies by one lane reads the whole vector around it.
constexpr Count kFactorSlackBytes = 16;

// Without its operations.
jit::Pass table_shape(const jit::Pass& pass) {
  jit::Pass shape{.precision = pass.precision,
                  .form = pass.form,
                  .lane_order = pass.lane_order,
                  .radix = pass.radix,
                  .vector_bytes = pass.vector_bytes,
                  .lanes = pass.lanes,
                  .lane_position = pass.lane_position,
                  .first_position = pass.first_position,
                  .lane_column = pass.lane_column,
                  .factor_form = pass.factor_form};
  for (const jit::Loop& loop : pass.loops.all()) {
    if (loop.position != 0) shape.loops.push({.count = loop.count, .position = loop.position});
  }
  return shape;
}

}  // namespace

Count factor_bytes(const jit::Pass& pass) {
  return jit::factor_scalars_per_iteration(pass) * jit::table_iterations(pass) * jit::scalar_bytes(pass.precision);
}

// The primes of the chain's outer passes, outermost first.
std::vector<Count> TableLayout::row_digits(const Stage& innermost) const {
  std::vector<const Stage*> outer = line_;
  std::erase_if(outer, [&](const Stage* stage) { return stage->chain != innermost.chain || stage->done == 1; });
  std::sort(outer.begin(), outer.end(), [](const Stage* a, const Stage* b) { return a->done > b->done; });
  std::vector<Count> digits;
  Count missing = innermost.points / innermost.pass.radix;
  for (const Stage* stage : outer) {
    // A pass that untangles takes two columns at once.
    const Count radix = std::min<Count>(stage->pass.radix, stage->points / stage->done);
    for (const Count prime : jit::prime_factors(radix)) digits.push_back(prime);
    jit::expect(missing % radix == 0, "a chain's radices do not divide its size");
    missing /= radix;
  }
  // An edge that is timed alone takes any order.
  for (const Count prime : jit::prime_factors(missing)) digits.push_back(prime);
  return digits;
}

jit::Binding TableLayout::place(Table table, Count bytes) {
  for (const Table& known : program_.tables) {
    if (known.pass == table.pass && known.columns == table.columns && known.indices == table.indices &&
        known.digits == table.digits) {
      return known.at;
    }
  }
  Count& used = table.is_plans_own() ? program_.needs.own_table_bytes : program_.needs.table_bytes;
  table.at = {table.is_plans_own() ? jit::Buffer::OwnTables : jit::Buffer::Tables, used};
  used += jit::round_up(bytes, jit::kMaxVectorBytes);
  return program_.tables.emplace_back(std::move(table)).at;
}

jit::Binding TableLayout::factors(const Stage& stage, const jit::Pass& outer) {
  if (const auto* product = jit::find<jit::Product>(stage.pass.operations)) {
    const Offset first = product->start + stage.pass.first_position * product->stride;
    return {jit::Buffer::OwnTables, first * jit::scalar_bytes(stage.pass.precision)};
  }
  const Count bytes = factor_bytes(stage.pass);
  if (bytes == 0) return {jit::Buffer::Tables, 0};
  Table table{table_shape(stage.pass)};
  for (const jit::Operation& operation : stage.pass.operations) {
    if (jit::factor_scalars(stage.pass, operation) == 0) continue;
    jit::Operation& own = table.pass.operations.emplace_back(operation);
    // Generated code conjugates as it multiplies, so both ways of a convolution share their tables.
    if (program_.engine.generates()) jit::factors_of(own)->direction = Direction::Forward;
    if (const auto* stages = std::get_if<jit::StagesInFrequency>(&own)) own = jit::StagesInTime{stages->factors};
  }
  if (stage.pass.has_factors_by_column()) table.columns = table_shape(outer);
  if (stage.pass.turns() && stage.chain != ChainId::None) table.digits = row_digits(stage);
  const Count columns = jit::table_iterations(table.columns);
  return place(std::move(table), columns * bytes + kFactorSlackBytes);
}

Table TableLayout::index_table(const Stage& stage) const {
  Table table{table_shape(stage.pass), stage.indices};
  table.pass.source.indexing = stage.pass.indexing();
  if (stage.indices.reverses_digits()) table.digits = row_digits(stage);
  return table;
}

// They lie as the factors of a pass with one vector for each block would.
jit::Binding TableLayout::block_roots(const jit::Pass& pass, const jit::LaneRoots& roots) {
  Table table{table_shape(pass)};
  table.pass.radix = 1;
  table.pass.loops = {};
  table.pass.loops.push({.count = roots.blocks, .position = roots.lanes});
  table.pass.operations = {jit::Multiply{{roots}}};
  const Count bytes = factor_bytes(table.pass);
  return place(std::move(table), bytes);
}

jit::Binding TableLayout::indices(const Stage& stage) {
  if (const auto* block = jit::find<jit::BlockTwiddle>(stage.pass.operations))
    return block_roots(stage.pass, block->roots);
  if (stage.indices.kind == IndexRule::Kind::None || stage.indices.kind == IndexRule::Kind::OfColumn) return {};
  const Count entries = stage.indices.kind == IndexRule::Kind::Trades
                            ? 2 * stage.indices.size
                            : jit::table_iterations(stage.pass) * jit::indices_per_iteration(stage.pass);
  return place(index_table(stage), entries * Count{sizeof(std::int32_t)} + kIndexSlackBytes);
}

}  // namespace spfft
