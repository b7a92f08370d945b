// The cache, wisdom, the threads and the log.

#include "src/interfaces/api/boundary.hpp"
#include "src/interfaces/api/descriptor.hpp"
#include "src/planner/wisdom/wisdom.hpp"
#include "src/planner/wisdom/wisdom_file.hpp"
#include "src/runtime/pool.hpp"

namespace spfft {
namespace {

void import_lines(const std::vector<WisdomLine>& lines) {
  const Log log = Log::current();
  const std::string warning = import_wisdom(lines);
  if (!warning.empty()) log.write(SPFFT_LOG_WARNING, "{}", warning);
  set_error(SPFFT_OK, warning);
  clear_cache();  // so that the next plan takes the imported path
}

std::string file_name(const char* file) {
  if (file == nullptr || *file == '\0') refuse("the wisdom file's name is NULL or empty");
  return file;
}

}  // namespace
}  // namespace spfft

using spfft::guarded;
using spfft::refuse;

spfft_status spfft_cache_set_limit(size_t bytes) {
  return guarded([&] { spfft::set_cache_limit(bytes); });
}

spfft_status spfft_cache_read(spfft_cache_statistics* statistics) {
  return guarded([&] {
    if (statistics == nullptr || statistics->size < sizeof *statistics)
      refuse("pass statistics whose `size` is sizeof(spfft_cache_statistics)");
    *statistics = spfft::cache_statistics();
  });
}

spfft_status spfft_cache_clear() { return guarded(spfft::clear_cache); }

spfft_status spfft_wisdom_import(const char* text, size_t bytes) {
  return guarded([&] {
    if (text == nullptr) refuse("the wisdom text is NULL");
    try {
      spfft::import_lines(spfft::read_wisdom({text, bytes}));
    } catch (const spfft::Failure& failure) {
      throw spfft::Failure(failure.fault(), std::string("cannot import the text: ") + failure.what());
    }
  });
}

spfft_status spfft_wisdom_import_file(const char* file) {
  return guarded([&] { spfft::import_lines(spfft::read_wisdom_file(spfft::file_name(file), spfft::IfMissing::Fail)); });
}

size_t spfft_wisdom_export(char* text, size_t capacity) {
  size_t length = 0;
  guarded([&] {
    if (text == nullptr && capacity > 0) refuse("the text is NULL, but its capacity is not 0");
    const std::string whole = spfft::merged_wisdom({}, spfft::known_wisdom());
    if (capacity > 0) text[whole.copy(text, capacity - 1)] = '\0';
    length = whole.size();
  });
  return length;
}

spfft_status spfft_wisdom_export_file(const char* file) {
  return guarded([&] { spfft::add_to_wisdom_file(spfft::file_name(file), spfft::known_wisdom()); });
}

spfft_status spfft_wisdom_rewrite_file(const char* file, unsigned flags) {
  return guarded([&] {
    if ((flags & ~SPFFT_DOUBLE) != 0) refuse("the flags name a precision, so they must be 0 or SPFFT_DOUBLE");
    spfft::save_wisdom_of(flags == 0 ? spfft::Precision::Single : spfft::Precision::Double, spfft::file_name(file));
  });
}

spfft_status spfft_wisdom_forget() {
  return guarded([] {
    spfft::forget_wisdom();
    spfft::clear_cache();
  });
}

spfft_status spfft_stop_threads() { return guarded(spfft::stop_pool); }

spfft_status spfft_set_log(spfft_log_level level, spfft_log_callback callback, void* user) {
  return guarded([&] {
    spfft::value_of(level, SPFFT_LOG_DEFAULT, SPFFT_LOG_TRACE, "spfft_log_level");
    spfft::Log::configure(level, callback, user);
  });
}
