// Wisdom on disk. Each function throws a Failure that names the file and the cause.
#pragma once

#include <functional>

#include "src/planner/wisdom/format.hpp"

namespace spfft {

enum class IfMissing : std::uint8_t { Fail, Empty };

std::vector<WisdomLine> read_wisdom_file(const std::string& name, IfMissing if_missing);

// Under a lock, reads the file, merges, and renames a complete new file over it.
void add_to_wisdom_file(const std::string& name, std::span<const WisdomEntry> entries);

// The same for any change, and over a file of ours that has lost its first line too.
void rewrite_wisdom_file(const std::string& name, const std::function<std::string(std::vector<WisdomLine>)>& change);

}  // namespace spfft
