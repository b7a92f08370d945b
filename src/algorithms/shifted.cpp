// A transform whose arrays have index 0 at their elements a and b, as a centred one has:
//
//   X[k] = sum over j of x[j] w^((j - a)(k - b)).
//
// A chain needs no work for that. Write a and b in the digits of its radices, and let the digits of j - a and k - b be
// negative. Each butterfly then only takes and gives its points in another order, and the twiddles are other powers.
// Any other transform has its line rotated on the way to Work, or from it.
#include "src/algorithms/shifted.hpp"

#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

// Takes the origin and the operations off that end, which is then in Work.
Edge rotation(Line& line, Transform& transform, End end) {
  const Count count = transform.count(end);
  const Count whole = transform.whole_count(end);
  const Count origin = std::exchange(transform.origins.at(end), 0);
  const View work = transform.is_real(end) ? line.real_work(whole) : line.complex_work(whole);
  const View array = std::exchange(end == End::Input ? transform.source : transform.target, work);
  Operations operations = std::exchange(end == End::Input ? transform.before : transform.after, {});
  std::erase_if(operations, std::not_fn(jit::is_element_wise));
  const auto move = [&](Count elements, Count in_array, Count in_work) {
    return end == End::Input ? line.map(elements, array.from(in_array), work.from(in_work), operations)
                             : line.map(elements, work.from(in_work), array.from(in_array), operations);
  };
  Edge edge{"shift", {move(count - origin, origin, 0), move(origin, 0, whole - origin)}};
  if (end == End::Input) edge.stages.push_back(line.map(whole - count, work.zeros(), work.from(count - origin)));
  return edge;
}

}  // namespace

void PassShift::apply(jit::Pass& pass) const {
  pass.source.rotation = input_;
  pass.target.rotation = output_;
  if (!changes_twiddles()) return;
  auto* const twiddle = jit::find<jit::Twiddle>(pass.operations);
  jit::expect(twiddle != nullptr, "a shifted pass has no plain twiddles");
  twiddle->negative_points = input_;
  twiddle->origin = position_;
}

bool can_shift_chain(const Transform& transform) {
  return transform.as<ComplexDft>() != nullptr && is_smooth(transform.n) && !transform.has_operations();
}

void add_shifted_chain(Line line, Between nodes, const Transform& transform) {
  if (can_shift_chain(transform)) add_cooley_tukey(line, nodes, transform);
}

void add_shifted_copy(Line line, Between nodes, const Transform& transform) {
  if (!line.wants("shift")) return;
  Transform inner = transform;
  if (inner.origins.in != 0) nodes.from = line.then(nodes.from, rotation(line, inner, End::Input));
  if (inner.origins.out != 0) nodes.to = line.until(nodes.to, rotation(line, inner, End::Output));
  add_transform(line, nodes, inner);
}

}  // namespace spfft
