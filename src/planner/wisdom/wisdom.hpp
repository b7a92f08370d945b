// The paths that this process has measured or imported.
#pragma once

#include "src/planner/planner.hpp"
#include "src/planner/wisdom/format.hpp"
#include "src/process/log.hpp"

namespace spfft {

// Where one plan looks for wisdom and leaves it. Trouble with the file is a warning, never a failure.
class WisdomFor {
 public:
  WisdomFor(const Problem& problem, const Machine& machine, const Options& options, std::string file, const Log& log);

  [[nodiscard]] std::optional<Choice> recall() const;
  void remember(const Choice& choice) const;

 private:
  [[nodiscard]] std::optional<Choice> checked(const WisdomEntry& entry) const;
  void save(const WisdomEntry& entry) const;

  const Problem& problem_;
  const Machine& machine_;
  WisdomEntry wanted_;
  std::string file_;
  const Log& log_;
};

// Why this process cannot use a line; nothing if it can, or if the line is a comment.
std::optional<std::string> objection_to(const WisdomLine& line);

// Keeps the entries that hold a valid path, and those of other CPUs. Returns a warning that names
// the lines that will not be used, or an empty string.
std::string import_wisdom(std::span<const WisdomLine> lines);

// In this process, or in the file if one is named. False is certain, and takes no reading.
bool may_have_wisdom(const Problem& problem, Isa isa, const std::string& file);
bool may_have_wisdom(const std::string& file);  // for any problem
std::vector<WisdomEntry> known_wisdom();
// In place of what the file holds for this CPU in that precision.
void save_wisdom_of(Precision precision, const std::string& file);
void forget_wisdom();

}  // namespace spfft
