// The wisdom file that plans name, as it was last read. It is read again only when it has changed.
#pragma once

#include <memory>
#include <set>

#include "src/planner/wisdom/format.hpp"

namespace spfft {

struct FileSnapshot {
  std::vector<WisdomLine> lines{};
  std::set<std::string> problems{};  // of its entries
  std::string complaint{};           // if it could not be read
};

// A missing file is empty.
std::shared_ptr<const FileSnapshot> snapshot_of(const std::string& file);
// Null if the file would have to be read.
std::shared_ptr<const FileSnapshot> known_snapshot_of(const std::string& file);
void forget_snapshot();

}  // namespace spfft
