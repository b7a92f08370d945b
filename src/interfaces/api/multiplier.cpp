// The product with a spectrum, which is one plan of the engine.
#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/api/descriptor.hpp"

struct spfft_multiplier {
  spfft::PlanInstance plan;
};

namespace spfft {
namespace {

constexpr const char* kNoMultiplier = "the multiplier is NULL: see why spfft_multiplier_create failed";

std::vector<Dimension> multiplied_dimensions(const Problem& problem, const spfft_multiplier_dimension* given,
                                             std::size_t count, std::string_view name) {
  check_list(given, count, name);
  const int unit = problem.element_scalars(End::Input);
  std::vector<Dimension> dimensions;
  for (const auto& [n, in, out, factor] : std::span(given, count)) {
    if (name == "axes") validate_length(n);
    check_reach(n, {in, out, factor});
    dimensions.push_back({static_cast<Count>(n)});
    if (n > 1) dimensions.back() = {dimensions.back().n, in * unit, out * unit, {}, factor * problem.factor_scalars()};
  }
  return dimensions;
}

Described read_multiplier(const spfft_multiplier_descriptor* descriptor) {
  const auto given = at_full_size(descriptor, sizeof(spfft_multiplier_descriptor), "spfft_multiplier_descriptor");
  Described described =
      read_planning(planning_fields(given), SPFFT_REAL | SPFFT_DOUBLE | SPFFT_IN_PLACE, "a multiplier");
  const int factors = value_of(given.factors, SPFFT_COMPLEX_FACTORS, SPFFT_REAL_FACTORS, "spfft_factors");
  Problem& problem = described.request.problem;
  problem = {.precision = (given.flags & SPFFT_DOUBLE) != 0 ? Precision::Double : Precision::Single,
             .domain = (given.flags & SPFFT_REAL) != 0 ? Domain::Real : Domain::Complex,
             .scaling = Scaling::Normalize,
             .job = factors == SPFFT_REAL_FACTORS ? Job::Weigh : Job::Multiply,
             .placement = (given.flags & SPFFT_IN_PLACE) != 0 ? Placement::InPlace : Placement::Either};
  if (given.batch_rank == 0 && given.batch != nullptr) refuse("`batch` is set but `batch_rank` is 0");
  problem.axes = multiplied_dimensions(problem, given.axes, given.rank, "axes");
  problem.batch = multiplied_dimensions(problem, given.batch, given.batch_rank, "batch");
  std::erase_if(problem.batch, [](const Dimension& rows) { return rows.n == 1; });
  // An axis of one point would be two copies of the array. A real transform's last one says which is halved.
  for (std::size_t axis = problem.axes.size(); axis-- > 0 && problem.axes.size() > 1;) {
    if (problem.axes[axis].n == 1 && (problem.domain != Domain::Real || axis + 1 < problem.axes.size()))
      problem.axes.erase(problem.axes.begin() + static_cast<std::ptrdiff_t>(axis));
  }
  fill_dense_strides(problem);
  validate(problem);
  return described;
}

const char* fault_of_arrays(const PlanInstance& plan, const Arrays& arrays) {
  if (arrays.in == nullptr || arrays.out == nullptr) return "the input or the output is NULL";
  if (arrays.own_tables == nullptr) return "the factors are NULL";
  if (arrays.own_tables == arrays.out) return "the factors are the output, which would overwrite them";
  if (plan.allows(arrays)) return nullptr;
  return arrays.in_place() ? "with these strides, results in place would overwrite other input: add SPFFT_IN_PLACE"
                           : "this multiplier was made with SPFFT_IN_PLACE: pass one array as input and output";
}

}  // namespace
}  // namespace spfft

spfft_multiplier* spfft_multiplier_create(const spfft_multiplier_descriptor* descriptor) {
  spfft_multiplier* multiplier = nullptr;
  const spfft_status status = spfft::guarded([&] {
    const spfft::Log log = spfft::Log::current();
    const spfft::Described described = spfft::read_multiplier(descriptor);
    multiplier = spfft::planned(described, [&](const spfft::Request& request) {
      return new spfft_multiplier{{request, described.threading, nullptr, log}};
    });
  });
  if (status == SPFFT_OUT_OF_MEMORY && descriptor != nullptr) spfft::explain_lack_of_memory(descriptor->flags);
  return multiplier;
}

void spfft_multiplier_destroy(spfft_multiplier* multiplier) { delete multiplier; }

spfft_status spfft_multiplier_run(const spfft_multiplier* multiplier, const void* in, const void* factors, void* out) {
  if (multiplier == nullptr) return spfft::set_error(SPFFT_BAD_ARGUMENT, spfft::kNoMultiplier);
  const spfft::Arrays arrays{.in = in, .out = out, .own_tables = const_cast<void*>(factors)};
  if (const char* const fault = spfft::fault_of_arrays(multiplier->plan, arrays))
    return multiplier->plan.problem().is_empty() ? SPFFT_OK : spfft::set_error(SPFFT_BAD_ARGUMENT, fault);
  try {
    multiplier->plan.execute(arrays);
    return SPFFT_OK;
  } catch (...) {
    return spfft::set_error_from_exception();
  }
}

const char* spfft_multiplier_describe(const spfft_multiplier* multiplier) {
  if (multiplier != nullptr) return multiplier->plan.description().c_str();
  spfft::set_error(SPFFT_BAD_ARGUMENT, spfft::kNoMultiplier);
  return "no multiplier";
}

size_t spfft_multiplier_bytes(const spfft_multiplier* multiplier) {
  return multiplier == nullptr ? 0 : static_cast<size_t>(multiplier->plan.workspace_bytes());
}

spfft_status spfft_multiplier_extents(const spfft_multiplier* multiplier, spfft_extent* input, spfft_extent* factors,
                                      spfft_extent* output) {
  return spfft::guarded([&] {
    if (multiplier == nullptr || input == nullptr || factors == nullptr || output == nullptr)
      spfft::refuse("the multiplier or an extent is NULL");
    const spfft::Problem& problem = multiplier->plan.problem();
    *input = spfft::extent_of(spfft::span_of(problem, spfft::End::Input));
    *factors = spfft::extent_of(spfft::span_of_factors(problem));
    *output = spfft::extent_of(spfft::span_of(problem, spfft::End::Output));
  });
}
