// A broken invariant throws, in every build: the C boundary makes it an error, where going on could
// give a wrong result and aborting would take the host down.
#pragma once

#include <stdexcept>
#include <string>

namespace spfft::jit {

class BrokenInvariant : public std::logic_error {
 public:
  explicit BrokenInvariant(const std::string& what) : std::logic_error("internal fault: " + what) {}
};

[[noreturn, gnu::cold, gnu::noinline]] inline void break_invariant(const char* what) { throw BrokenInvariant(what); }

// `otherwise` says what has gone wrong if the condition does not hold.
inline void expect(bool holds, const char* otherwise) {
  if (!holds) break_invariant(otherwise);
}

}  // namespace spfft::jit
