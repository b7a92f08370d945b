#pragma once

#include <spdlog/fmt/fmt.h>

#include "spfft.h"

namespace spfft {

// The log's settings as they stood at one moment.
class Log {
 public:
  // Throws a Failure if SPFFT_LOG holds an unknown word.
  static Log current();
  static void configure(spfft_log_level level, spfft_log_callback callback, void* user);

  [[nodiscard]] bool shows(spfft_log_level level) const { return level <= level_; }

  template <class... Arguments>
  void write(spfft_log_level level, fmt::format_string<Arguments...> format, Arguments&&... arguments) const {
    if (shows(level)) write_line(level, fmt::format(format, std::forward<Arguments>(arguments)...));
  }

 private:
  void write_line(spfft_log_level level, const std::string& line) const;

  spfft_log_level level_ = SPFFT_LOG_DEFAULT;
  spfft_log_callback callback_ = nullptr;
  void* user_ = nullptr;
};

}  // namespace spfft
