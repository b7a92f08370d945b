#include "src/interfaces/api/boundary.hpp"

#include <cerrno>

namespace spfft {
namespace {

thread_local std::array<char, 2048> last_error{};

}  // namespace

spfft_status set_error(spfft_status status, std::string_view message) noexcept {
  last_error[message.copy(last_error.data(), last_error.size() - 1)] = '\0';
  return status;
}

spfft_status set_error_from_exception() noexcept {
  try {
    throw;
  } catch (const Failure& failure) {
    constexpr std::array kStatuses{SPFFT_BAD_ARGUMENT, SPFFT_UNSUPPORTED, SPFFT_BAD_FILE};
    return set_error(kStatuses[static_cast<std::size_t>(failure.fault())], failure.what());
  } catch (const std::bad_alloc&) {
    return set_error(SPFFT_OUT_OF_MEMORY, "out of memory: free some, or destroy plans and call spfft_cache_clear");
  } catch (const std::exception& exception) {
    return set_error(SPFFT_INTERNAL_FAULT, exception.what());
  } catch (...) {
    return set_error(SPFFT_INTERNAL_FAULT, "a callback threw an exception");
  }
}

void explain_lack_of_memory(unsigned flags) noexcept {
  const bool measures = (flags & (SPFFT_ESTIMATE | SPFFT_QUICK | SPFFT_WISDOM_ONLY)) == 0;
  set_error(
      SPFFT_OUT_OF_MEMORY,
      measures
          ? "out of memory: plan with SPFFT_ESTIMATE, which needs no arrays to time, or destroy plans and call "
            "spfft_cache_clear"
          : "out of memory for tables and workspace: destroy plans and call spfft_cache_clear, or take a smaller size");
}

ThreadStateGuard::ThreadStateGuard() : error_number_(errno) {
  std::fegetenv(&environment_);
  std::fesetenv(FE_DFL_ENV);
}

ThreadStateGuard::~ThreadStateGuard() {
  std::fesetenv(&environment_);
  errno = error_number_;
}

}  // namespace spfft

const char* spfft_last_error() { return spfft::last_error.data(); }
