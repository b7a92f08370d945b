// Wisdom as text. Format 1 is the line "spfft-wisdom 1" and then one entry a line:
//   CPU TARGET PROBLEM EFFORT PATH...
#pragma once

#include "src/problem/problem.hpp"

namespace spfft {

constexpr std::size_t kMaxWisdomBytes = std::size_t{64} << 20;
constexpr std::string_view kWisdomHeader = "spfft-wisdom 1";

struct WisdomEntry {
  std::string cpu;
  std::string isa;
  std::string problem;
  Effort effort = Effort::Measure;
  std::string path{};
  std::optional<std::chrono::microseconds> limit{};  // the caller's budget, if it cut the search short

  [[nodiscard]] std::string key() const { return cpu + ' ' + isa + ' ' + problem; }
  [[nodiscard]] std::string effort_text() const;
  [[nodiscard]] std::string text() const { return key() + ' ' + effort_text() + ' ' + path; }
  // Whether it is for the same problem, from a search with no less effort and time.
  [[nodiscard]] bool covers(const WisdomEntry& other) const;
};

struct WisdomLine {
  int number = 0;
  std::string text;
  std::optional<WisdomEntry> entry;  // nothing for a comment, or a line that we do not understand
};

// The lines after the header that are not blank. Takes UTF-8 and UTF-16, with any line ends. Throws
// a Failure unless the text is blank or wisdom.
std::vector<WisdomLine> read_wisdom(std::string_view bytes);

// The entries that can be made out in wisdom that has lost its first line. Nothing if the text shows no sign of being
// ours, or is of a later format.
std::optional<std::vector<WisdomLine>> salvage_wisdom(std::string_view bytes);

// `lines` with `entries` in place of those that they cover.
std::string merged_wisdom(std::vector<WisdomLine> lines, std::span<const WisdomEntry> entries);

}  // namespace spfft
