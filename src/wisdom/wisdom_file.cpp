#include "src/wisdom/wisdom_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <filesystem>
#include <thread>

#include "src/problem/error.hpp"
#include "src/process/file.hpp"

namespace spfft {
namespace {

using Status = struct stat;

// O_NONBLOCK keeps a named pipe from holding up the open.
constexpr int kOpenFlags = O_CLOEXEC | O_NONBLOCK | O_NOCTTY;

[[noreturn]] void fail_with_errno() { throw Failure(Fault::File, std::generic_category().message(errno)); }

Status status_of(const File& file) {
  Status status{};
  if (!file || fstat(file.get(), &status) != 0) fail_with_errno();
  if (!S_ISREG(status.st_mode)) throw Failure(Fault::File, "it is not a regular file");
  return status;
}

std::vector<WisdomLine> lines_of(const File& file) {
  // One byte past the limit is enough for the reader to refuse it.
  std::string bytes(std::min(static_cast<std::size_t>(status_of(file).st_size), kMaxWisdomBytes + 1), '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = read(file.get(), &bytes[done], bytes.size() - done);
    if (count < 0 && errno != EINTR) fail_with_errno();
    if (count == 0) bytes.resize(done);
    if (count > 0) done += static_cast<std::size_t>(count);
  }
  return read_wisdom(bytes);
}

// The writer before us may have renamed a new file over the one that we were waiting for.
File open_locked(const std::string& name) {
  constexpr int kAttempts = 5000;
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    File file(open(name.c_str(), O_RDWR | O_CREAT | kOpenFlags, 0666));
    const Status opened = status_of(file);
    // A file system without locks still gets an atomic rename.
    if (flock(file.get(), LOCK_EX | LOCK_NB) == 0 || (errno != EWOULDBLOCK && errno != EINTR)) {
      Status named{};
      if (stat(name.c_str(), &named) == 0 && named.st_ino == opened.st_ino && named.st_dev == opened.st_dev)
        return file;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  throw Failure(Fault::File, "another process has kept it locked for 10 seconds");
}

void replace(const std::string& name, const Status& old, std::string_view text) {
  std::error_code error;
  const std::string real = std::filesystem::canonical(name, error);  // a symbolic link stays one
  if (error) throw Failure(Fault::File, error.message());
  std::string temporary = real.substr(0, real.rfind('/')) + "/.spfft-XXXXXX";
  const File file(mkostemp(temporary.data(), O_CLOEXEC));
  if (!file) fail_with_errno();
  // Only root may give a file away, and some file systems have no modes.
  std::ignore = fchown(file.get(), old.st_uid, old.st_gid);
  std::ignore = fchmod(file.get(), old.st_mode & 0777U);
  if (write_all(file.get(), text) && fsync(file.get()) == 0 && rename(temporary.c_str(), real.c_str()) == 0) return;
  const int cause = errno;
  unlink(temporary.c_str());
  errno = cause;
  fail_with_errno();
}

}  // namespace

std::vector<WisdomLine> read_wisdom_file(const std::string& name, IfMissing if_missing) {
  try {
    const File file(open(name.c_str(), O_RDONLY | kOpenFlags));
    if (!file && errno == ENOENT && if_missing == IfMissing::Empty) return {};
    return lines_of(file);
  } catch (const Failure& failure) {
    throw Failure(Fault::File, fmt::format("cannot read wisdom from {}: {}", in_quotes(name), failure.what()));
  }
}

void add_to_wisdom_file(const std::string& name, std::span<const WisdomEntry> entries) {
  try {
    const File file = open_locked(name);
    // Closing is not enough: a child that was forked meanwhile shares the lock.
    const std::unique_ptr<const File, void (*)(const File*)> unlock(
        &file, [](const File* held) { flock(held->get(), LOCK_UN); });
    replace(name, status_of(file), merged_wisdom(lines_of(file), entries));
  } catch (const Failure& failure) {
    throw Failure(Fault::File, fmt::format("cannot save wisdom to {}, which is left as it was: {}", in_quotes(name),
                                           failure.what()));
  }
}

}  // namespace spfft
