// Helpers for tests that change, or watch, the state of the process.
#pragma once

#include <spfft.h>
#include <sys/wait.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>
#include <vector>

namespace testing {

inline bool child_succeeded(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

inline pid_t start_child(const std::function<bool()>& body) {
  const pid_t child = fork();
  if (child != 0) return child;
  alarm(300);  // a deadlock fails the test
  _exit(body() ? 0 : 1);
}

inline bool holds_in_child(const std::function<bool()>& body) { return child_succeeded(start_child(body)); }

inline void forget_everything() { spfft_wisdom_forget(); }

class Variable {
 public:
  Variable(const char* name, const std::string& value) : name_(name) { setenv(name, value.c_str(), 1); }
  ~Variable() { unsetenv(name_); }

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

class TemporaryFolder {
 public:
  TemporaryFolder() : path_((std::filesystem::temp_directory_path() / "spfft-test-XXXXXX").string()) {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("no temporary folder");
  }
  ~TemporaryFolder() { std::filesystem::remove_all(path_); }
  std::string operator/(const std::string& name) const { return path_ + "/" + name; }

 private:
  std::string path_;
};

inline std::string read_file(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(name, std::ios::binary).rdbuf();
  return text.str();
}

inline void write_file(const std::string& name, const std::string& text) {
  std::ofstream(name, std::ios::binary) << text;
}

inline spfft_cache_statistics cache_now() {
  spfft_cache_statistics statistics{sizeof statistics};
  spfft_cache_read(&statistics);
  return statistics;
}

inline std::string path_of(const spfft_plan* plan) {
  const std::string description = spfft_describe(plan);
  const std::size_t start = description.find("path=") + 5;
  return description.substr(start, description.find(" (") - start);
}

}  // namespace testing
