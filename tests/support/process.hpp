// Helpers for tests that change, or watch, the state of the process.
#pragma once

#include <spfft.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <random>
#include <sstream>
#include <vector>

#include "tests/support/system.hpp"

namespace testing {

inline void forget_everything() { spfft_wisdom_forget(); }

class Variable {
 public:
  Variable(const char* name, const std::string& value) : name_(name) { set_variable(name, value.c_str()); }
  ~Variable() { set_variable(name_, nullptr); }

 private:
  const char* name_;
};

class CapturedLog {
 public:
  explicit CapturedLog(spfft_log_level level) {
    spfft_set_log(
        level,
        [](void* self, spfft_log_level, const char* line) {
          static_cast<CapturedLog*>(self)->text.append(line).append("\n");
        },
        this);
  }
  ~CapturedLog() { spfft_set_log(SPFFT_LOG_DEFAULT, nullptr, nullptr); }
  std::string text;
};

// The tests hold names in UTF-8.
inline std::filesystem::path path_named(const std::string& name) { return std::u8string(name.begin(), name.end()); }

class TemporaryFolder {
 public:
  TemporaryFolder() {
    do {
      path_ = std::filesystem::temp_directory_path() / ("spfft-test-" + std::to_string(std::random_device()()));
    } while (!std::filesystem::create_directory(path_));
  }
  ~TemporaryFolder() { std::filesystem::remove_all(path_); }
  std::string operator/(const std::string& name) const {
    const std::u8string folder = path_.u8string();
    return std::string(folder.begin(), folder.end()) + "/" + name;
  }
  [[nodiscard]] std::ptrdiff_t entries() const { return std::distance(std::filesystem::directory_iterator(path_), {}); }

 private:
  std::filesystem::path path_;
};

inline std::string read_file(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(path_named(name), std::ios::binary).rdbuf();
  return text.str();
}

inline void write_file(const std::string& name, const std::string& text) {
  std::ofstream(path_named(name), std::ios::binary) << text;
}

inline spfft_cache_statistics cache_now() {
  spfft_cache_statistics statistics{sizeof statistics};
  spfft_cache_read(&statistics);
  return statistics;
}

inline std::string path_in(const std::string& description) {
  const std::size_t start = description.find("path=") + 5;
  return description.substr(start, description.find(" (") - start);
}

inline std::string path_of(const spfft_plan* plan) { return path_in(spfft_describe(plan)); }

}  // namespace testing
