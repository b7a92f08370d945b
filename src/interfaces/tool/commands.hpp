// The tool's commands. Each prints its result, and throws on failure.
#pragma once

#include "src/runtime/compiled.hpp"

namespace spfft::tool {

enum class Format : std::uint8_t { Text, Assembly, Ir, Dot, Svg, Json };

struct Settings {
  std::vector<std::string> problems;
  std::string words;  // that flags add to each problem
  std::string isa;
  std::string wisdom_file;
  Options options;
  Format format = Format::Text;

  // For a target that this CPU runs.
  [[nodiscard]] Request request(const std::string& problem) const;
};

void plan_command(const Settings& settings);
void bench_command(const Settings& settings);
void paper_command(const Settings& settings, int runs);
// Its last part: for the one problem that is given, or else for some inside and outside each cache.
void report_context_gains(const Settings& settings, int runs);
void wisdom_command(const Settings& settings, const std::string& file);
[[noreturn]] void with_fftw_command(std::span<const std::string> command);

}  // namespace spfft::tool
