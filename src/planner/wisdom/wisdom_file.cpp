#include "src/planner/wisdom/wisdom_file.hpp"

#include "jit/os/files.hpp"
#include "src/problem/error.hpp"

namespace spfft {
namespace {

// One byte past the limit is enough for the reader to refuse it.
constexpr std::size_t kMostBytesRead = kMaxWisdomBytes + 1;

void save(const std::string& name, const std::function<std::string(const std::string&)>& change) {
  try {
    os::update_file(name, kMostBytesRead, change);
  } catch (const std::runtime_error& failure) {
    throw Failure(Fault::File, fmt::format("cannot save wisdom to {}, which is left as it was: {}", in_quotes(name),
                                           failure.what()));
  }
}

std::vector<WisdomLine> read_or_salvage(std::string_view bytes) {
  try {
    return read_wisdom(bytes);
  } catch (const Failure&) {
    if (std::optional<std::vector<WisdomLine>> lines = salvage_wisdom(bytes)) return std::move(*lines);
    throw;
  }
}

}  // namespace

std::vector<WisdomLine> read_wisdom_file(const std::string& name, IfMissing if_missing) {
  try {
    const std::optional<std::string> bytes = os::read_file(name, kMostBytesRead);
    if (!bytes && if_missing == IfMissing::Fail) throw os::FileError("No such file or directory");
    return bytes ? read_wisdom(*bytes) : std::vector<WisdomLine>{};
  } catch (const std::runtime_error& failure) {
    throw Failure(Fault::File, fmt::format("cannot read wisdom from {}: {}", in_quotes(name), failure.what()));
  }
}

void add_to_wisdom_file(const std::string& name, std::span<const WisdomEntry> entries) {
  save(name, [&](const std::string& bytes) { return merged_wisdom(read_wisdom(bytes), entries); });
}

void rewrite_wisdom_file(const std::string& name, const std::function<std::string(std::vector<WisdomLine>)>& change) {
  save(name, [&](const std::string& bytes) { return change(read_or_salvage(bytes)); });
}

}  // namespace spfft
