#include "src/jobs/convolution/geometry.hpp"

#include <algorithm>

#include "src/problem/error.hpp"

namespace spfft::convolution {
namespace {

// The input, the output and the kernel, each with its strides as both `in` and `out`.
struct Shapes {
  std::vector<Dimension> in;
  std::vector<Dimension> out;
  std::vector<Dimension> kernel;
};

void check_valid_mode(const Given& given) {
  const auto is_longer = [](Count a, Count b) { return a > b && b > 1; };
  const auto has = [&](auto condition) { return std::any_of(given.axes.begin(), given.axes.end(), condition); };
  if (has([&](const GivenDimension& axis) { return is_longer(axis.n, axis.kernel_n); }) &&
      has([&](const GivenDimension& axis) { return is_longer(axis.kernel_n, axis.n); }))
    refuse("for valid results, the array or the kernel must be at least as long as the other along every axis");
}

Axis axis_of(const GivenDimension& given, Mode mode) {
  const Count start = mode == Mode::Full   ? 0
                      : mode == Mode::Same ? (given.kernel_n - 1) / 2
                                           : std::min(given.n, given.kernel_n) - 1;
  return {given.n,  given.kernel_n, start,        result_length(given.n, given.kernel_n, mode),
          given.in, given.out,      given.kernel, given.length};
}

// Returns how far the first tap has moved.
Offset drop_idle_taps(Axis& axis) {
  const Count first = std::max<Count>(axis.start - axis.n + 1, 0);
  axis.taps = std::min(axis.taps, axis.start + axis.results) - first;
  axis.start -= first;
  return first * axis.kernel;
}

}  // namespace

Count result_length(Count n, Count kernel_n, Mode mode) {
  if (n == 0 || kernel_n == 0) return 0;
  return mode == Mode::Full ? n + kernel_n - 1 : mode == Mode::Same ? n : std::abs(n - kernel_n) + 1;
}

bool is_empty(const Given& given) {
  return std::any_of(given.axes.begin(), given.axes.end(),
                     [](auto& axis) { return axis.n == 0 || axis.kernel_n == 0; }) ||
         std::any_of(given.batch.begin(), given.batch.end(), [](auto& rows) { return rows.n == 0; });
}

Spans settle(Given& given) {
  if (given.axes.size() + given.batch.size() >= kMaxDimensions)
    refuse("a convolution's shape is past the limit of {} dimensions", kMaxDimensions - 1);
  if (given.mode == Mode::Valid && !is_empty(given)) check_valid_mode(given);
  const int unit = given.domain == Domain::Real ? 1 : 2;
  GivenDimension dense{.in = unit, .out = unit, .kernel = unit};
  Shapes shapes;
  for (auto* dimensions : {&given.axes, &given.batch}) {
    for (auto own = dimensions->rbegin(); own != dimensions->rend(); ++own) {
      const bool is_axis = dimensions == &given.axes;
      if (!is_axis && own->kernel_n <= 1) own->kernel_n = 1;
      if (!is_axis && own->kernel_n != 1 && own->kernel_n != own->n)
        refuse("a batch of {} needs one kernel or as many, not {}", own->n, own->kernel_n);
      if (own->in == 0 && own->out == 0 && own->kernel == 0)
        *own = {own->n, own->kernel_n, dense.in, dense.out, dense.kernel, own->length};
      if (own->kernel_n == 1) own->kernel = 0;
      const Count results = is_axis ? result_length(own->n, own->kernel_n, given.mode) : own->n;
      shapes.in.push_back({own->n, own->in, own->in});
      shapes.out.push_back({results, own->out, own->out});
      shapes.kernel.push_back({own->kernel_n, own->kernel, own->kernel});
      dense.in = bounded_product(dense.in, std::max<Count>(own->n, 1));
      dense.out = bounded_product(dense.out, std::max<Count>(results, 1));
      dense.kernel = bounded_product(dense.kernel, std::max<Count>(own->kernel_n, 1));
    }
  }
  check_span(shapes.in, End::Input, given.precision, "input");
  check_span(shapes.kernel, End::Input, given.precision, "kernel");
  check_span(shapes.out, End::Output, given.precision, "output");
  if (is_empty(given)) return {};
  check_outputs_are_distinct(shapes.out, unit);
  return {span_along(shapes.in, End::Input, unit), span_along(shapes.kernel, End::Input, unit),
          span_along(shapes.out, End::Output, unit)};
}

std::string text_of(const Given& given) {
  constexpr std::array<std::string_view, 3> kModes{"full", "same", "valid"};
  const auto shape = [&](Count GivenDimension::*count) {
    std::string text;
    for (const GivenDimension& rows : given.batch) text += fmt::format("{}*", rows.*count);
    for (const GivenDimension& axis : given.axes)
      text += fmt::format("{}{}", &axis == given.axes.data() ? "" : "x", axis.*count);
    return given.axes.empty() ? text + "1" : text;
  };
  return fmt::format("{} {} with {}, {}, {}, {}", given.job == Job::Correlate ? "correlate" : "convolve",
                     shape(&GivenDimension::n), shape(&GivenDimension::kernel_n),
                     kModes[static_cast<std::size_t>(given.mode)], given.domain == Domain::Real ? "real" : "complex",
                     given.precision == Precision::Single ? "float" : "double");
}

Geometry geometry_of(const Given& given) {
  const bool correlates = given.job == Job::Correlate;
  Geometry geometry{given.precision, given.domain, correlates && given.domain == Domain::Complex};
  for (const GivenDimension& rows : given.batch)
    geometry.batch.push_back({rows.n, rows.in, rows.out, Kind::Fourier, rows.kernel});
  for (const GivenDimension& own : given.axes) {
    Axis axis = axis_of(own, given.mode);
    if (correlates) geometry.kernel_start += (axis.taps - 1) * std::exchange(axis.kernel, -axis.kernel);
    geometry.kernel_start += drop_idle_taps(axis);
    if (axis.n > 1 && axis.taps > 1) {
      geometry.axes.push_back(axis);
    } else {
      geometry.batch.push_back(
          {axis.results, axis.n == 1 ? 0 : axis.in, axis.out, Kind::Fourier, axis.taps == 1 ? 0 : axis.kernel});
    }
  }
  std::erase_if(geometry.batch, [](const Dimension& rows) { return rows.n == 1; });
  std::stable_sort(geometry.axes.begin(), geometry.axes.end(),
                   [](const Axis& a, const Axis& b) { return std::abs(a.in) > std::abs(b.in); });
  if (geometry.axes.empty()) geometry.axes.emplace_back();
  return geometry;
}

}  // namespace spfft::convolution
