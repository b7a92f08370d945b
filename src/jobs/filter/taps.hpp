// A matrix of responses, as they were given.
#pragma once

#include "src/jobs/filter/ladder.hpp"

namespace spfft::filter {

struct Link {
  Count output = 0;
  Count input = 0;
  bool operator==(const Link&) const = default;
  bool operator<(const Link& other) const { return std::pair{output, input} < std::pair{other.output, other.input}; }
};

struct GivenResponse {
  Link link;
  const std::byte* taps;
  Count count;
  Offset stride;  // in bytes
  Domain domain;
};

struct Response {
  Link link;
  Count count = 0;
  std::vector<std::byte> taps{};  // of the samples' type
};

// In the order of their links. Zeros at the end of a response are left out, and so is one that has nothing else.
class Taps {
 public:
  // Throws a Failure if two share a link.
  Taps(const Task& task, std::span<const GivenResponse> given);

  [[nodiscard]] const std::vector<Response>& responses() const { return responses_; }
  [[nodiscard]] std::span<const Response> responses_to(Count output) const {
    const auto at = static_cast<std::size_t>(output);
    return std::span(responses_).subspan(starts_[at], starts_[at + 1] - starts_[at]);
  }
  // Throws a Failure that names the first NaN or infinity.
  void check_finite() const;

  // Adds a multiple of that link's response, if there is one, to `sum`, which grows to hold it.
  void add_to(Response& sum, double weight) const;

 private:
  Task task_;
  std::vector<Response> responses_;
  std::vector<std::size_t> starts_;  // of each output's
};

}  // namespace spfft::filter
