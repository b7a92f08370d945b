// Wisdom on disk. Both functions throw a Failure that names the file and the cause.
#pragma once

#include "src/wisdom/format.hpp"

namespace spfft {

enum class IfMissing : std::uint8_t { Fail, Empty };

std::vector<WisdomLine> read_wisdom_file(const std::string& name, IfMissing if_missing);

// Under a lock, reads the file, merges, and renames a complete new file over it.
void add_to_wisdom_file(const std::string& name, std::span<const WisdomEntry> entries);

}  // namespace spfft
