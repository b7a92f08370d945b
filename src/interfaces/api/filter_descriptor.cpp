#include "src/interfaces/api/filter_descriptor.hpp"

namespace spfft {
namespace {

static_assert(filter::kMostChannels == SPFFT_MAX_CHANNELS);

std::span<const spfft_response> listed_responses(const spfft_response* responses, std::size_t count) {
  if (responses == nullptr && count != 0) refuse("`responses` is NULL, but there are said to be {}", count);
  if (count > std::size_t{SPFFT_MAX_CHANNELS} * SPFFT_MAX_CHANNELS)
    refuse("{} responses are more than any matrix of channels holds", count);
  return {responses, count};
}

Count channel_count(std::size_t count, std::string_view name) {
  if (count > SPFFT_MAX_CHANNELS)
    refuse("`{}` is {}, which is past the limit of {} channels", name, count, SPFFT_MAX_CHANNELS);
  return std::max<Count>(static_cast<Count>(count), 1);
}

}  // namespace

DescribedFilter read_filter_descriptor(const spfft_filter_descriptor& descriptor) {
  constexpr unsigned kFilterFlags =
      SPFFT_REAL | SPFFT_DOUBLE | SPFFT_ESTIMATE | SPFFT_QUICK | SPFFT_PATIENT | SPFFT_WISDOM_ONLY | SPFFT_IN_PLACE;
  if (const unsigned others = descriptor.flags & ~kFilterFlags; others != 0)
    refuse("the flags {:#x} mean nothing to a filter: it takes SPFFT_REAL, SPFFT_DOUBLE and a way to plan", others);
  std::size_t longest = 0;
  Count present = 0;
  for (const spfft_response& response : listed_responses(descriptor.responses, descriptor.response_count)) {
    longest = std::max(longest, response.count);
    present += response.count != 0 ? 1 : 0;
  }
  const std::size_t taps = descriptor.max_taps != 0 ? descriptor.max_taps : longest;
  if (taps == 0) refuse("a filter needs at least 1 tap, or a `max_taps` for taps to come");
  if (taps > SPFFT_MAX_TAPS) refuse("{} taps are past the limit of 2^26 ({})", taps, SPFFT_MAX_TAPS);
  const Count inputs = channel_count(descriptor.inputs, "inputs");
  const Count outputs = channel_count(descriptor.outputs, "outputs");
  const spfft_descriptor planning{
      .size = sizeof planning, .flags = descriptor.flags, .isa = descriptor.isa, .wisdom_file = descriptor.wisdom_file};
  return {{static_cast<Count>(taps), static_cast<Count>(std::min<std::size_t>(descriptor.block, kMaxSpanBytes)),
           (descriptor.flags & SPFFT_DOUBLE) != 0 ? Precision::Double : Precision::Single,
           (descriptor.flags & SPFFT_REAL) != 0 ? Domain::Real : Domain::Complex, inputs, outputs,
           std::max({present, inputs, outputs})},
          read_planning(planning, kFilterFlags, "a filter").request};
}

filter::Link read_link(const filter::Task& task, std::size_t input, std::size_t output) {
  if (input >= static_cast<std::size_t>(task.inputs) || output >= static_cast<std::size_t>(task.outputs)) {
    refuse("no response can lead from input {} to output {}: the filter has {} and {}, counted from 0", input, output,
           task.inputs, task.outputs);
  }
  return {static_cast<Count>(output), static_cast<Count>(input)};
}

filter::Taps read_responses(const filter::Task& task, const spfft_response* responses, std::size_t count) {
  std::vector<filter::GivenResponse> given;
  for (const auto& [taps, length, input, output, stride, flags] : listed_responses(responses, count)) {
    if (length == 0) continue;
    const filter::Link link = read_link(task, input, output);
    const std::string name = fmt::format("the response from input {} to output {}", input, output);
    if (length > static_cast<std::size_t>(task.taps))
      refuse("{} has {} taps, but this filter takes at most {}: create it with a larger `max_taps`", name, length,
             task.taps);
    if (taps == nullptr) refuse("`taps` is NULL in {}", name);
    if ((flags & ~SPFFT_REAL) != 0) refuse("{} has the flags {:#x}, but takes only SPFFT_REAL", name, flags);
    if (stride > kMaxSpanBytes / length) refuse("{} has a `stride` of {}, which reaches past any array", name, stride);
    const Domain domain = flags == SPFFT_REAL ? Domain::Real : task.domain;
    const Count tap_bytes = domain == Domain::Real ? task.scalar_bytes() : task.sample_bytes();
    given.push_back({link, static_cast<const std::byte*>(taps), static_cast<Count>(length),
                     std::max<Count>(static_cast<Count>(stride), 1) * tap_bytes, domain});
  }
  return {task, given};
}

}  // namespace spfft
