#include "src/jobs/filter/search.hpp"

#include <cmath>
#include <set>

#include "src/algorithms/transform.hpp"

namespace spfft::filter {
namespace {

using Kind = Rung::Kind;
using Lead = Rung::Lead;

constexpr Count kSmallestPartition = 16;
constexpr Count kLargestPartition = 1 << 19;
constexpr Count kLongestTile = 1 << 23;
constexpr Count kDirectPiece = 512;
constexpr Count kShortCall = 32;
constexpr Count kEndlessCall = Count{1} << 30;
constexpr Count kSmallTileBytes = 32 << 10;  // not worth shortening
constexpr double kMostReserveBytes = 1 << 28;

Rung direct_rung(Count taps) { return {Kind::Direct, taps, kDirectPiece, kDirectPiece + kMostDirectTaps}; }

Rung partitions_rung(Count size, Lead lead) { return {Kind::Partitions, 0, size, 2 * size, lead}; }

// The last of the rungs leaves its later taps to this one.
void follow_with(Ladder& ladder, std::size_t follower, Lead lead) {
  ladder[follower].lead = lead;
  ladder.back().end_tap = ladder[follower].skipped() * ladder[follower].size;
  ladder.back().follower = follower;
}

struct Candidate {
  double ns;
  Ladder ladder;
};

// Lists the gears that could be added to a ladder, for calls of one count.
class GearSearch {
 public:
  GearSearch(const Model& model, Ladder base, Count call)
      : model_(model), taps_(model.task().taps), base_(std::move(base)), call_(call) {}

  // Only these suit calls that have no usual count.
  void add_direct_heads() {
    if (taps_ <= kMostDirectTaps) consider(with(base_, direct_rung(taps_)));
    if (Ladder joined = with(base_, direct_rung(0)); can_join(Lead::One) && base_[0].size <= kMostDirectTaps) {
      follow_with(joined, 0, Lead::One);
      consider(std::move(joined));
    }
    for (const Count size : sizes()) {
      if (size >= taps_ || size > kMostDirectTaps) break;
      Ladder ladder = with(base_, direct_rung(size));
      ladder.back().follower = ladder.size();
      extend(with(std::move(ladder), partitions_rung(size, Lead::One)));
    }
  }

  void add_partitioned_heads() {
    for (const Count size : sizes()) {
      if (size < taps_) extend(with(base_, partitions_rung(size, Lead::NeverFollows)));
    }
  }

  void add_tiles(Kind kind) {
    const Count overlap = jit::round_up(taps_ - 1, kSmallestPartition);
    for (Count unit = kSmallestPartition / 2; 8 * unit <= std::min(2 * (overlap + call_), kLongestTile); unit *= 2) {
      for (const Count length : {8 * unit, 9 * unit, 10 * unit, 12 * unit, 14 * unit}) {
        if (length > overlap && length <= kLongestTile) consider(with(base_, {kind, taps_, length - overlap, length}));
      }
    }
  }

  // The fastest first.
  std::vector<Candidate> found() && {
    std::stable_sort(found_.begin(), found_.end(), [](const Candidate& a, const Candidate& b) { return a.ns < b.ns; });
    return std::move(found_);
  }

 private:
  static Ladder with(Ladder ladder, const Rung& rung) {
    ladder.push_back(rung);
    return ladder;
  }

  [[nodiscard]] std::set<Count> sizes() const {
    const Count largest = std::clamp<Count>(2 * call_, kMostDirectTaps, kLargestPartition);
    std::set<Count> sizes;
    for (Count size = kSmallestPartition; size <= largest; size *= 2) sizes.insert(size);
    for (Count odd = 1; odd <= 7; odd += 2) {
      for (Count parts = odd; call_ % parts == 0 && call_ / parts >= kSmallestPartition; parts *= 2) {
        if (call_ / parts <= largest && largest_prime(call_ / parts) <= 13) sizes.insert(call_ / parts);
      }
    }
    return sizes;
  }

  // Whether the head that is there already could follow the new rungs.
  [[nodiscard]] bool can_join(Lead lead) const {
    return !base_.empty() && base_[0].kind == Kind::Partitions && base_[0].partitions() > static_cast<Count>(lead);
  }

  // The last rung goes on to the end of the taps, or until a larger one can take over.
  void extend(Ladder ladder) {
    const Count size = ladder.back().size;
    ladder.back().end_tap = taps_;
    consider(ladder);
    for (Count next = 4 * size; next <= std::min(16 * size, kLargestPartition) && 2 * next < taps_; next *= 2) {
      if (can_join(Lead::Two) && next >= base_[0].size) break;
      ladder.back().end_tap = 2 * next;
      ladder.back().follower = ladder.size();
      extend(with(ladder, partitions_rung(next, Lead::Two)));
    }
    if (!can_join(Lead::Two) || size >= base_[0].size) return;
    follow_with(ladder, 0, Lead::Two);
    consider(std::move(ladder));
  }

  // A follower whose work is due at once may not make one call much longer than the others.
  [[nodiscard]] bool is_even(const Ladder& ladder, double call_ns) const {
    const std::size_t head = base_.size();
    const std::optional<std::size_t> next = ladder[head].follower;
    return !next || ladder[*next].lead != Lead::One || ladder[*next].size <= call_ || !base_.empty() ||
           model_.block(ladder, head, *next).total() <= 1.25 * call_ns;
  }

  [[nodiscard]] bool keeps_to_memory(const Ladder& ladder) const {
    if (ladder.back().kind == Kind::Reserve) return model_.bytes(ladder.back()) <= kMostReserveBytes;
    const Task& task = model_.task();
    const double samples = 7.9 * static_cast<double>(taps_) + 23 * static_cast<double>(task.block);
    return model_.bytes(ladder) <=
           (samples * static_cast<double>(task.sample_bytes()) + (1000 << 10)) * static_cast<double>(task.responses);
  }

  void consider(Ladder ladder) {
    const double ns = model_.gear(ladder, base_.size()).call_ns(call_);
    if (keeps_to_memory(ladder) && is_even(ladder, ns)) found_.push_back({ns, std::move(ladder)});
  }

  const Model& model_;
  Count taps_;
  Ladder base_;
  Count call_;
  std::vector<Candidate> found_;
};

std::vector<Candidate> gears_for_short_calls(const Model& model, Ladder base) {
  GearSearch search(model, std::move(base), kShortCall);
  search.add_direct_heads();
  return std::move(search).found();
}

Ladder serving_block(Ladder ladder) {
  for (Rung& rung : ladder) rung.serves_block = true;
  return ladder;
}

// A host that announces a long block may send short ones, which should then take little longer than with no hint.
Ladder ladder_for_block(const Model& model) {
  const std::vector<Candidate> unhinted = gears_for_short_calls(model, {});
  jit::expect(!unhinted.empty(), "no partitions keep to a filter's memory");
  if (model.task().block == 0) return serving_block(unhinted[0].ladder);
  GearSearch search(model, {}, model.task().block);
  search.add_direct_heads();
  search.add_partitioned_heads();
  search.add_tiles(Kind::Tiles);
  for (Candidate& candidate : std::move(search).found()) {
    Ladder ladder = serving_block(std::move(candidate.ladder));
    if (ladder[0].kind == Kind::Direct) return ladder;
    std::vector<Candidate> longer = gears_for_short_calls(model, std::move(ladder));
    if (!longer.empty() && longer[0].ns <= 1.4 * unhinted[0].ns) return std::move(longer[0].ladder);
  }
  return serving_block(unhinted[0].ladder);
}

// Of tiles that are about as fast, the shortest take the least memory and suit the most calls.
Ladder with_reserve(const Model& model, Ladder ladder) {
  double least_ns = INFINITY;
  for (std::size_t head = 0; head < ladder.size(); ++head)
    least_ns = std::min(least_ns, model.gear(ladder, head).call_ns(kEndlessCall));
  GearSearch search(model, ladder, kEndlessCall);
  search.add_tiles(Kind::Reserve);
  const std::vector<Candidate> found = std::move(search).found();
  if (found.empty() || 1.1 * found[0].ns > least_ns) return ladder;
  const Candidate* best = found.data();
  for (const Candidate& candidate : found) {
    const Count length = best->ladder.back().length;
    if (candidate.ns <= 1.08 * found[0].ns && candidate.ladder.back().length < length &&
        length * model.task().sample_bytes() > kSmallTileBytes)
      best = &candidate;
  }
  return best->ladder;
}

}  // namespace

Ladder choose_ladder(const Model& model) { return with_reserve(model, ladder_for_block(model)); }

}  // namespace spfft::filter
