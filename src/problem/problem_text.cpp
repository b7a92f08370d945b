#include "src/problem/problem_text.hpp"

#include <algorithm>
#include <charconv>

#include "src/problem/error.hpp"

namespace spfft {
namespace {

constexpr std::array<std::string_view, 12> kKinds{"",     "dct1", "dct2", "dct3", "dct4", "dst1",
                                                  "dst2", "dst3", "dst4", "r2hc", "hc2r", "dht"};
constexpr std::array<std::string_view, 3> kDomains{"complex", "real", "r2r"};
constexpr std::array<std::string_view, 5> kJobs{"", "convolve", "correlate", "multiply", "weigh"};
constexpr std::string_view kBefore = "before-";  // marks an operation on the input

class Reader {
 public:
  explicit Reader(std::string_view text) : whole_(text), rest_(text) {}

  Problem read() {
    if (!read_shape()) fail("a shape looks like 1024, 256x256, 64*1024 or 8dct2x8dct2");
    while (take(",")) {
      if (!read_word())
        fail(
            "the words after a shape are real, double, backward, split, ortho, normalize, bit-reversed, in-place, "
            "centered, convolve, correlate, multiply, weigh, window, signal=N, bins=N, magnitude, power, log and "
            "conjugate");
    }
    if (!rest_.empty()) fail("there is more after the problem");
    const auto is_fourier = [](const Dimension& axis) { return axis.kind == Kind::Fourier; };
    const auto fouriers = std::count_if(problem_.axes.begin(), problem_.axes.end(), is_fourier);
    if (fouriers != 0 && (fouriers != std::ssize(problem_.axes) || problem_.domain == Domain::RealToReal))
      fail("every axis needs a kind, or none");
    if (fouriers != std::ssize(problem_.axes)) problem_.domain = Domain::RealToReal;
    if (has_window_) add_window(problem_);
    fill_ends(problem_.framing.counts, problem_.signal_end(), signal_);
    fill_ends(problem_.framing.counts, problem_.spectrum_end(), bins_);
    settle_framing(problem_);
    if (is_centered_) center(problem_);
    fill_ends(problem_.origins, End::Input, input_origins_);
    fill_ends(problem_.origins, End::Output, output_origins_);
    fill_dense_strides(problem_);
    fill_factor_strides();
    validate(problem_);
    return problem_;
  }

 private:
  [[noreturn]] void fail(std::string_view hint) const { refuse("{} is not a problem: {}", in_quotes(whole_), hint); }

  bool take(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  bool read_number(Count& number) {
    const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), number);
    rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
    return error == std::errc{} && number <= kMaxSpanBytes && number >= -kMaxSpanBytes;
  }

  // Such as 63x63.
  bool read_numbers(std::vector<Count>& numbers) {
    numbers.clear();
    while (numbers.size() < kMaxDimensions && read_number(numbers.emplace_back())) {
      if (!take("x")) return true;
    }
    return false;
  }

  void fill_ends(std::vector<AtEnds>& ends, End end, const std::vector<Count>& numbers) const {
    if (numbers.empty()) return;
    if (numbers.size() != problem_.axes.size()) fail("a count or an origin needs a number for each axis, as in 63x63");
    ends.resize(numbers.size());
    for (std::size_t axis = 0; axis < numbers.size(); ++axis) ends[axis].at(end) = numbers[axis];
  }

  void fill_factor_strides() {
    if (factor_strides_.empty()) return;
    if (!problem_.takes_factors() || factor_strides_.size() != problem_.batch.size() + problem_.axes.size())
      fail("`factors` goes with multiply or weigh, and needs a stride for each dimension");
    auto stride = factor_strides_.begin();
    for (auto* dimensions : {&problem_.batch, &problem_.axes}) {
      for (Dimension& dimension : *dimensions) dimension.factor = *stride++;
    }
  }

  bool read_shape() {
    while (problem_.batch.size() + problem_.axes.size() <= kMaxDimensions) {
      if (problem_.axes.empty() && take("copy")) return true;
      Dimension dimension;
      if (!read_number(dimension.n) || dimension.n < 0) return false;
      if (Count power = 0; dimension.n == 2 && take("^")) {
        if (!read_number(power) || power < 0 || power > 46) return false;
        dimension.n = Count{1} << power;
      }
      for (std::size_t kind = 1; kind < kKinds.size(); ++kind) {
        if (take(kKinds[kind])) dimension.kind = static_cast<Kind>(kind);
      }
      if (take("(") && !(read_number(dimension.in) && take("/") && read_number(dimension.out) && take(")")))
        return false;
      if (problem_.axes.empty() && dimension.kind == Kind::Fourier && take("*")) {
        problem_.batch.push_back(dimension);
        continue;
      }
      validate_length(static_cast<std::size_t>(dimension.n));
      problem_.axes.push_back(dimension);
      if (!take("x")) return true;
    }
    return false;
  }

  bool read_word() {
    const auto sets = [this](std::string_view word, auto& field, auto value) {
      if (!take(word)) return false;
      field = value;
      return true;
    };
    Problem& p = problem_;
    if (take("signal=")) return read_numbers(signal_);
    if (take("bins=") || take("results=")) return read_numbers(bins_);
    if (take("from=")) return read_numbers(input_origins_);
    if (take("to=")) return read_numbers(output_origins_);
    if (take("factors=")) return read_numbers(factor_strides_);
    const std::string_view word = rest_.substr(0, rest_.find(','));
    const bool is_before = word.starts_with(kBefore);
    if (const std::optional<jit::Operation> operation =
            jit::operation_named(word.substr(is_before ? kBefore.size() : 0))) {
      (is_before ? p.framing.before : p.framing.after).push_back(*operation);
      return take(word);
    }
    return sets("window", has_window_, true) || sets("complex", p.domain, Domain::Complex) ||
           sets("real", p.domain, Domain::Real) || sets("r2r", p.domain, Domain::RealToReal) ||
           sets("float", p.precision, Precision::Single) || sets("double", p.precision, Precision::Double) ||
           sets("forward", p.direction, Direction::Forward) || sets("backward", p.direction, Direction::Backward) ||
           sets("convolve", p.job, Job::Convolve) || sets("correlate", p.job, Job::Correlate) ||
           sets("split", p.storage, Storage::Split) || sets("ortho", p.scaling, Scaling::Ortho) ||
           sets("normalize", p.scaling, Scaling::Normalize) || sets("bit-reversed", p.order, Order::BitReversed) ||
           sets("in-place", p.placement, Placement::InPlace) || sets("centered", is_centered_, true) ||
           sets("multiply", p.job, Job::Multiply) || sets("weigh", p.job, Job::Weigh);
  }

  std::string_view whole_;
  std::string_view rest_;
  Problem problem_;
  bool has_window_ = false;
  bool is_centered_ = false;
  std::vector<Count> signal_;
  std::vector<Count> bins_;
  std::vector<Count> input_origins_;
  std::vector<Count> output_origins_;
  std::vector<Offset> factor_strides_;
};

// Nothing if all are 0.
std::string numbers_text(std::string_view word, const std::vector<AtEnds>& ends, End end) {
  std::string text;
  for (const AtEnds& each : ends) text += fmt::format("{}{}", text.empty() ? "" : "x", each.at(end));
  return text.find_first_not_of("0x") == std::string::npos ? "" : fmt::format(",{}={}", word, text);
}

std::string origins_text(const Problem& problem) {
  if (problem.origins.empty()) return {};
  Problem centered = problem;
  center(centered);
  if (centered.origins == problem.origins) return ",centered";
  return numbers_text("from", problem.origins, End::Input) + numbers_text("to", problem.origins, End::Output);
}

// Nothing if they are dense, and shared by the batch.
std::string factors_text(const Problem& problem) {
  if (!problem.takes_factors()) return {};
  std::string text;
  bool is_usual = true;
  Offset dense = problem.factor_scalars();
  for (std::size_t at = problem.batch.size() + problem.axes.size(); at-- > 0;) {
    const bool is_axis = at >= problem.batch.size();
    const Dimension& dimension = is_axis ? problem.axes[at - problem.batch.size()] : problem.batch[at];
    is_usual = is_usual && (dimension.n <= 1 || dimension.factor == (is_axis ? dense : 0));
    if (is_axis) dense *= problem.bin_count(at - problem.batch.size());
    text.insert(0, fmt::format("{}{}", dimension.factor, text.empty() ? "" : "x"));
  }
  return is_usual ? "" : ",factors=" + text;
}

}  // namespace

Problem parse_problem(std::string_view text) { return Reader(lower_case(trimmed(text))).read(); }

std::string problem_text(const Problem& problem) {
  const std::vector<Dimension> in = problem.stored(End::Input);
  const std::vector<Dimension> out = problem.stored(End::Output);
  Offset dense_in = problem.element_scalars(End::Input);
  Offset dense_out = problem.element_scalars(End::Output);
  std::string text;
  for (std::size_t at = in.size(); at-- > 0;) {
    const bool is_axis = at >= problem.batch.size();
    const Dimension& dimension = is_axis ? problem.axes[at - problem.batch.size()] : problem.batch[at];
    std::string word = fmt::format("{}{}", dimension.n, kKinds[static_cast<std::size_t>(dimension.kind)]);
    if (dimension.n > 1 && (dimension.in != dense_in || dimension.out != dense_out)) {
      word += fmt::format("({}/{})", dimension.in, dimension.out);
    }
    if (!is_axis) word += '*';
    if (is_axis && !text.empty()) word += 'x';
    text.insert(0, word);
    dense_in *= in[at].n;
    dense_out *= out[at].n;
  }
  if (problem.axes.empty()) text += "copy";
  text += fmt::format(",{},{}", kDomains[static_cast<std::size_t>(problem.domain)],
                      problem.precision == Precision::Single ? "float" : "double");
  const auto note = [&](bool applies, std::string_view word) {
    text.append(applies ? "," : "").append(applies ? word : "");
  };
  note(problem.job == Job::Transform && problem.domain != Domain::RealToReal,
       problem.direction == Direction::Forward ? "forward" : "backward");
  note(problem.job != Job::Transform, kJobs[static_cast<std::size_t>(problem.job)]);
  note(problem.storage == Storage::Split, "split");
  note(problem.scaling != Scaling::None, problem.scaling == Scaling::Ortho ? "ortho" : "normalize");
  note(problem.order == Order::BitReversed, "bit-reversed");
  note(problem.placement == Placement::InPlace, "in-place");
  const auto& [counts, before, after] = problem.framing;
  note(problem.has_window(), "window");
  text += numbers_text("signal", counts, problem.signal_end()) +
          numbers_text(problem.takes_factors() ? "results" : "bins", counts, problem.spectrum_end()) +
          origins_text(problem) + factors_text(problem);
  for (const Operations* operations : {&before, &after}) {
    for (const jit::Operation& operation : *operations) {
      if (!std::holds_alternative<jit::Window>(operation))
        text.append(",").append(operations == &before ? kBefore : "").append(jit::name_of(operation));
    }
  }
  return text;
}

}  // namespace spfft
