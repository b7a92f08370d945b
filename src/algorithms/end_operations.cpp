// A transform with element-wise operations at its ends: y = after(T(before(x))). A frame's window, padding and powers
// are such operations, and so are the turns around a cosine transform.
//
// Either end is *fused* into the pass that touches it, which then skips zeros and unwanted results; or *staged* in Work
// by a pass of its own, which serves any algorithm.
#include "src/algorithms/selector.hpp"

namespace spfft {
namespace {

// A real signal is taken in pairs. Untangling meets bins from both ends at once, so their operations can have no table,
// and it needs the second pointer for the mirror.
bool can_fuse(const Transform& transform, End end) {
  const Operations& operations = transform.operations(end);
  const Count n = transform.n;
  if (operations.empty() || transform.as<Copy>()) return true;
  if (transform.as<ComplexDft>()) return is_smooth(n);
  if (!transform.as<RealDft>() || n % 2 != 0 || n < 4) return false;
  if (transform.is_real(end)) return is_smooth(n / 2) && jit::in_pairs(operations).has_value();
  return !transform.view(end).is_split() &&
         (end == End::Output ? !jit::has_table(operations) : transform.is_cut(end) && operations.size() == 1);
}

// The edge is named after its last operation, unless it only pads or crops.
Edge staging(Line& line, Transform& transform, End end) {
  const Count count = transform.count(end);
  const Count whole = transform.whole_count(end);
  const View work = transform.is_real(end) ? line.real_work(whole) : line.complex_work(whole);
  Operations operations = std::exchange(end == End::Input ? transform.before : transform.after, {});
  const Operations given = operations;
  std::erase_if(operations, std::not_fn(jit::is_element_wise));
  const std::string name(jit::name_of((operations.empty() ? given : operations).back()));
  if (end == End::Output) return {name, {line.map(count, work, std::exchange(transform.target, work), operations)}};
  return {name,
          {line.map(count, std::exchange(transform.source, work), work, operations),
           line.map(whole - count, work.zeros(), work.from(count))}};
}

void add_real_with_operations(const Line& line, Between nodes, const Transform& transform) {
  add_halved_real(line, nodes, transform);
  for (const auto& [algorithm, add] : {std::pair{Algorithm::UntangledReal, &add_untangled_real},
                                       {Algorithm::SplitUntangledReal, &add_split_untangled_real}}) {
    if (line.selector().admits_algorithm(algorithm, line, transform)) add(line, nodes, transform);
  }
}

void add_ways(Line line, Between nodes, Transform transform, Ways ways) {
  if (ways.input == Way::Staged) nodes.from = line.then(nodes.from, staging(line, transform, End::Input));
  if (ways.output == Way::Staged) nodes.to = line.until(nodes.to, staging(line, transform, End::Output));
  if (!transform.has_operations()) return add_transform(line, nodes, transform);
  if (transform.as<RealDft>()) return add_real_with_operations(line, nodes, transform);
  (transform.as<Copy>() || transform.n == 1 ? add_copy : add_cooley_tukey)(line, nodes, transform);
}

}  // namespace

void add_end_operations(Line line, Between nodes, const Transform& transform) {
  if (!transform.has_operations()) return;
  const auto is_open = [&](End end, Way way) {
    return way == Way::Fused ? can_fuse(transform, end) : !transform.operations(end).empty() && !transform.as<Copy>();
  };
  std::vector<Ways> all;
  for (const Way input : {Way::Fused, Way::Staged}) {
    for (const Way output : {Way::Fused, Way::Staged}) {
      if (is_open(End::Input, input) && is_open(End::Output, output)) all.push_back({input, output});
    }
  }
  line.selector().narrow_ways(line, transform, all);
  for (const Ways ways : all) add_ways(line, nodes, transform, ways);
}

}  // namespace spfft
