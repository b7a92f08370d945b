// Element-wise operations at either end of any transform, of any rank, by every kind of edge of both back ends.
#include "src/interfaces/api/boundary.hpp"
#include "tests/algorithms/covering.hpp"
#include "tests/support/checks.hpp"

using namespace testing;

namespace {

using spfft::Count;
using spfft::End;
namespace ops = spfft::jit;

double weight_at(std::size_t at) { return 1.5 + std::sin(static_cast<double>(at)); }

void apply_by_definition(const ops::Operations& operations, Signal& data, std::size_t row) {
  for (const ops::Operation& operation : operations) {
    for (std::size_t at = 0; at < data.size(); ++at) {
      Exact& x = data[at];
      const std::string_view name = ops::name_of(operation);
      x = name == "conjugate" ? x.conj()
          : name == "window"  ? x.times(weight_at(at % row))
          : name == "scale"   ? x.times(ops::constant_of(operation).high)
          : name == "log"     ? Exact(std::log(x.real()))
          : name == "power"   ? Exact(x.norm())
                              : Exact(x.abs());
    }
  }
}

// Of dense arrays. A real transform goes forward.
Signal transform_by_definition(const spfft::Problem& problem, Signal data) {
  std::size_t stride = 1;
  for (auto axis = problem.axes.rbegin(); axis != problem.axes.rend(); stride *= axis++->n) {
    const auto n = static_cast<std::size_t>(axis->n);
    for (std::size_t first = 0; first < data.size(); ++first) {
      if (first / stride % n != 0) continue;
      Signal line(n);
      for (std::size_t at = 0; at < n; ++at) line[at] = data[first + at * stride];
      line = axis->kind != spfft::Kind::Fourier ? real_to_real(line, static_cast<spfft_kind>(axis->kind), false)
                                                : dft(line, problem.direction == spfft::Direction::Forward ? -1 : 1);
      for (std::size_t at = 0; at < n; ++at) data[first + at * stride] = line[at];
    }
  }
  Signal kept;
  for (std::size_t at = 0; at < data.size(); ++at) {
    if (static_cast<Count>(at) % problem.axes.back().n < problem.stored_length(End::Output)) kept.push_back(data[at]);
  }
  return kept;
}

void check_operations(const char* shape, const ops::Operations& before, const ops::Operations& after) {
  spfft::Problem problem = spfft::parse_problem(std::string(shape) + ",double");
  problem.framing = {.before = before, .after = after};
  for (auto* dimensions : {&problem.axes, &problem.batch}) {
    for (spfft::Dimension& dimension : *dimensions) dimension.in = dimension.out = 0;
  }
  spfft::fill_dense_strides(problem);
  std::vector<double> in;
  Signal data = random_signal(spfft::point_count(problem), 5);
  for (Exact& x : data) {
    in.push_back(x.real());
    if (problem.is_complex(End::Input)) in.push_back(x.imag());
    x = Exact(x.real(), problem.is_complex(End::Input) ? x.imag() : 0);
  }
  apply_by_definition(before, data, problem.stored_length(End::Input));
  Signal expected = transform_by_definition(problem, data);
  apply_by_definition(after, expected, problem.stored_length(End::Output));
  std::vector<double> window(problem.axes.back().n);
  for (std::size_t at = 0; at < window.size(); ++at) window[at] = weight_at(at);

  const spfft::Isa isa = spfft::isa_named(targets().front());
  for (const BackEnd back_end : {BackEnd::Generated, BackEnd::Preassembled}) {
    std::vector<std::string> paths =
        sampled(covering_paths(graph_of(problem, isa, spfft::Breadth::Usual, back_end), true));
    paths.emplace_back("preassembled");
    for (const std::string& path : paths) {
      std::vector<double> out(spfft::span_of(problem, End::Output).scalars, NAN);
      spfft::PlanInstance({problem, {.isa = isa, .path = path}}, {}, window.data(), {})
          .execute({in.data(), out.data()});
      Signal actual;
      for (std::size_t at = 0; at < out.size(); at += problem.element_scalars(End::Output))
        actual.emplace_back(out[at], problem.is_complex(End::Output) ? out[at + 1] : 0);
      CHECK_MESSAGE(relative_error(actual, expected) <= 1.2e-15, spfft::problem_text(problem), " ", path);
    }
  }
}

}  // namespace

TEST_CASE("operations at either end of any transform" * doctest::test_suite("edges")) {
  for (const char* shape : {"48", "67,backward", "9*12", "6x10", "3x4x5,backward", "40,real", "21,real", "5x12,real",
                            "4x7,real", "14dct2", "6dst3x9dct4", "7x1"}) {
    check_operations(shape, {ops::Window{}}, {ops::Power{}});
    check_operations(shape, {ops::Magnitude{}, ops::Scale{3}}, {ops::Conjugate{}, ops::Window{}});
    check_operations(shape, {ops::Conjugate{}}, {ops::Magnitude{}, ops::Window{}});
    check_operations(shape, {ops::Magnitude{}, ops::Logarithm{}}, {});
  }
}
