// Checks what a caller says of a filter, and puts it in the library's terms. These throw a Failure that names the
// fault.
#pragma once

#include "src/interfaces/api/descriptor.hpp"
#include "src/jobs/filter/taps.hpp"

namespace spfft {

struct DescribedFilter {
  filter::Task task;
  Request request;
};

DescribedFilter read_filter_descriptor(const spfft_filter_descriptor& descriptor);
filter::Taps read_responses(const filter::Task& task, const spfft_response* responses, std::size_t count);
filter::Link read_link(const filter::Task& task, std::size_t input, std::size_t output);

}  // namespace spfft
