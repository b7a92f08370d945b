#include "src/planner/wisdom/file_snapshot.hpp"

#include <filesystem>

#include "src/planner/wisdom/wisdom_file.hpp"
#include "src/problem/error.hpp"
#include "src/process/lock.hpp"

namespace spfft {
namespace {

namespace fs = std::filesystem;

struct Stamp {
  std::string file;
  fs::file_time_type written{};
  std::uintmax_t bytes = 0;
  bool operator==(const Stamp&) const = default;
};

struct LatestSnapshot {
  Stamp stamp;
  std::shared_ptr<const FileSnapshot> snapshot;
};

// Nothing if the system cannot tell.
std::optional<Stamp> stamp_of(const std::string& file) try {
  const fs::path path(std::u8string(file.begin(), file.end()));
  std::error_code error;
  const fs::file_time_type written = fs::last_write_time(path, error);
  if (error == std::errc::no_such_file_or_directory) return Stamp{file, fs::file_time_type::min()};
  const std::uintmax_t bytes = error ? 0 : fs::file_size(path, error);
  return error ? std::nullopt : std::optional(Stamp{file, written, bytes});
} catch (const std::system_error&) {  // the name is not UTF-8, on Windows
  return std::nullopt;
}

// A file's clock moves in ticks, so one that was written in this tick could change again and keep its stamp.
bool has_settled(const Stamp& stamp) {
  using std::chrono::milliseconds;
  const bool ticks_in_seconds = (stamp.written.time_since_epoch() % std::chrono::seconds(1)).count() == 0;
  const milliseconds tick(ticks_in_seconds ? 2000 : 20);
  const fs::file_time_type now = fs::file_time_type::clock::now();
  return stamp.written < now - tick || stamp.written > now + tick;
}

std::shared_ptr<const FileSnapshot> snapshot_with(const std::optional<Stamp>& stamp) {
  const ProcessLock lock = lock_process();
  const auto& latest = shared_state<LatestSnapshot>(lock);
  return stamp == latest.stamp ? latest.snapshot : nullptr;
}

// The one before is freed after the lock is.
void keep_snapshot(LatestSnapshot fresh) { std::swap(shared_state<LatestSnapshot>(lock_process()), fresh); }

}  // namespace

std::shared_ptr<const FileSnapshot> snapshot_of(const std::string& file) {
  const std::optional<Stamp> stamp = stamp_of(file);
  if (std::shared_ptr<const FileSnapshot> known = snapshot_with(stamp)) return known;
  const bool can_be_kept = stamp && has_settled(*stamp);
  const auto snapshot = std::make_shared<FileSnapshot>();
  try {
    snapshot->lines = read_wisdom_file(file, IfMissing::Empty);
  } catch (const Failure& failure) {
    snapshot->complaint = failure.what();
  }
  for (const WisdomLine& line : snapshot->lines) {
    if (line.entry) snapshot->problems.insert(line.entry->problem);
  }
  // A failure may pass with no change to the stamp, as when the file's mode is mended.
  if (can_be_kept && snapshot->complaint.empty()) keep_snapshot({*stamp, snapshot});
  return snapshot;
}

std::shared_ptr<const FileSnapshot> known_snapshot_of(const std::string& file) { return snapshot_with(stamp_of(file)); }

void forget_snapshot() { keep_snapshot({}); }

}  // namespace spfft
