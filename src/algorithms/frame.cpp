// A frame is a transform with a window w, L of its n points and B of its bins:
//
//   X[k] = sum over j < L of w[j] x[j] exp(-2 pi i j k / n), for k < B; or |X[k]|, or its square.
//
// Going backward, the window and the cut are on the output. Either end is *fused* into the pass that touches it, which
// then skips the zeros and the unwanted results (frame_passes.cpp); or *staged* in Work by a pass of its own, which
// serves any algorithm.
#include "src/algorithms/frame.hpp"

#include "src/algorithms/selector.hpp"

namespace spfft {
namespace {

bool is_real(const Transform& transform, End end) {
  return transform.as<FramedDft>()->domain == Domain::Real &&
         (end == End::Input) == (transform.direction == Direction::Forward);
}

// A real signal is taken in pairs, and untangling needs the second pointer for its mirror.
bool can_fuse(const Transform& transform, End end) {
  const FramedDft& frame = *transform.as<FramedDft>();
  const Count n = transform.n;
  if (frame.domain == Domain::Complex) return n > 1 && is_smooth(n);
  if (n % 2 != 0 || n < 4) return false;
  if (is_real(transform, end))
    return is_smooth(n / 2) && (end == End::Input ? frame.input : frame.output).count % 2 == 0;
  return !(end == End::Input ? transform.source : transform.target).is_split();
}

View work_for(Line& line, const Transform& transform, End end) {
  return is_real(transform, end) ? line.real_work(transform.n) : line.complex_work(transform.whole_count(end));
}

void stage_input(Line& line, Between& nodes, Transform& transform) {
  FrameEnd& input = std::get<FramedDft>(transform.task).input;
  const Count whole = transform.whole_count(End::Input);
  const View work = work_for(line, transform, End::Input);
  nodes.from = line.then(nodes.from, {input.is_weighted() ? "window" : "pad",
                                      {line.map(input.count, transform.source, work, {.before = input.weights(1, 0)}),
                                       line.map(whole - input.count, work.zeros(), work.from(input.count))}});
  input = {whole};
  transform.source = work;
}

void stage_output(Line& line, Between& nodes, Transform& transform) {
  auto& frame = std::get<FramedDft>(transform.task);
  const View work = work_for(line, transform, End::Output);
  const jit::Pass pass{.after = frame.output.weights(1, 0), .measure = frame.measure};
  constexpr std::array kMeasures{"trim", "magnitude", "power"};
  Edge edge{frame.output.is_weighted() ? "window" : kMeasures[static_cast<std::size_t>(frame.measure)],
            {line.map(frame.output.count, work, transform.target, pass)}};
  const NodeId end = std::exchange(nodes.to, line.node());
  line.connect({nodes.to, end}, std::move(edge));
  frame.output = {transform.whole_count(End::Output)};
  frame.measure = Measure::Spectrum;
  transform.target = work;
}

void add_fused(const Line& line, Between nodes, Transform transform) {
  const bool real = transform.as<FramedDft>()->domain == Domain::Real;
  if (transform.is_framed(End::Input) || transform.is_framed(End::Output))
    return (real ? add_real_frame : add_cooley_tukey)(line, nodes, transform);
  transform.task = real ? Task{RealDft{}} : Task{ComplexDft{}};
  add_transform(line, nodes, transform);
}

enum class Way : std::uint8_t { Fused, Staged };

std::vector<Way> ways_for(const Line& line, const Transform& transform, End end) {
  if (!transform.is_framed(end)) return {Way::Fused};
  if (!can_fuse(transform, end)) return {Way::Staged};
  return line.selector().admits_staging(line, transform, end) ? std::vector{Way::Fused, Way::Staged}
                                                              : std::vector{Way::Fused};
}

}  // namespace

void add_frame(Line line, Between nodes, const Transform& transform) {
  for (const Way input : ways_for(line, transform, End::Input)) {
    for (const Way output : ways_for(line, transform, End::Output)) {
      Line own = line;
      Between inner = nodes;
      Transform rest = transform;
      if (input == Way::Staged) stage_input(own, inner, rest);
      if (output == Way::Staged) stage_output(own, inner, rest);
      add_fused(own, inner, rest);
    }
  }
}

}  // namespace spfft
