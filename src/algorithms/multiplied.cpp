// y = F^-1(h . F(x)) in one visit to a line, for factors h that are the caller's array in natural order.
//
// The product is a pass of its own between two transforms, or part of the first pass back, which has no twiddles. Or a
// chain goes there and back with no spectrum in between: its innermost pass then takes the rows of Mid in the order of
// the factors.
#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

jit::Product product_of(const Line& line, const Transform& transform) {
  jit::Product product = transform.as<Multiplied>()->product;
  product.line = line.sweep().across.factor;
  return product;
}

// Adds the forward transform, and returns the backward one.
Transform add_forward(Line& line, Between nodes, const Transform& transform) {
  const bool real = transform.is_real(End::Input);
  const Task dft = real ? Task{RealDft{}} : Task{ComplexDft{}};
  const View spectrum = line.complex_work(real ? transform.n / 2 + 1 : transform.n);
  add_transform(line, nodes, {dft, transform.n, Direction::Forward, transform.source, spectrum, 1, transform.before});
  return {dft, transform.n, Direction::Backward, spectrum, transform.target, transform.scale, {}, transform.after};
}

}  // namespace

bool can_fuse_product(const Line& line, const Transform& transform) {
  return line.generates() && !transform.is_real(End::Input) && transform.n > 1 && is_smooth(transform.n);
}

void add_product_pass(Line line, Between nodes, const Transform& transform) {
  if (!line.wants("multiply")) return;
  const NodeId transformed = line.node();
  Transform back = add_forward(line, {nodes.from, transformed}, transform);
  Operations operations{product_of(line, transform)};
  if (back.scale != 1) operations.push_back(jit::Scale{std::exchange(back.scale, 1)});
  Stage pass = line.map(back.whole_count(End::Input), back.source, back.source, operations);
  add_transform(line, {line.then(transformed, {"multiply", {std::move(pass)}}), nodes.to}, back);
}

void add_fused_product(Line line, Between nodes, const Transform& transform) {
  if (!can_fuse_product(line, transform) || !line.wants("multiply:f")) return;
  const NodeId transformed = line.node();
  Transform back = add_forward(line, {nodes.from, transformed}, transform);
  back.before = {product_of(line, transform)};
  add_cooley_tukey(line, {line.then(transformed, {"multiply:f"}), nodes.to}, back);
}

void add_turning_product(Line line, Between nodes, const Transform& transform) {
  if (!can_fuse_product(line, transform) || !line.wants("turn")) return;
  Transform chain = transform;
  chain.task = Convolution{product_of(line, transform)};
  add_cooley_tukey(line, {line.then(nodes.from, {"turn"}), nodes.to}, chain);
}

}  // namespace spfft
