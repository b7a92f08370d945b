#include "src/preassembled/calls.hpp"

#include <utility>

#include "jit/ir/invariant.hpp"
#include "jit/ops/arithmetic.hpp"

namespace spfft::preassembled {

constexpr Count kSharedColumns = 16;  // at least a vector of them

void Calls::add(jit::PassFunction function, Place source, Place target, const jit::Arguments& arguments,
                Sharing sharing) {
  jit::expect(function != nullptr, "a kit lacks a pass");
  if (arguments.outer.count > 0 && arguments.inner.count > 0)
    calls_.push_back({function, source, target, arguments, sharing});
}

void Calls::add_for_lines(jit::PassFunction function, Place source, Place target, const jit::Arguments& arguments) {
  add(function, source, target, arguments, Sharing::Walks);
  calls_.back().takes_lines = true;
}

void Calls::close_loop(std::size_t loop) {
  Call& around = calls_[loop];
  around.body = std::ssize(calls_) - static_cast<Count>(loop) - 1;
  Call& only = calls_.back();
  if (around.body != 1 || !std::exchange(only.takes_lines, false)) return;
  const auto step = [&](Place place) { return around.steps[static_cast<std::size_t>(place.array)]; };
  only.arguments.inner = {around.repeats, step(only.source), step(only.target)};
  around = only;
  calls_.pop_back();
}

bool Calls::is_single() const {
  return calls_.size() == 1 && calls_[0].source == Place{Array::In} && calls_[0].target == Place{Array::Out};
}

void Calls::run_loop(const Call& loop, const Pointers& arrays, Count first, Count count) {
  for (Count done = first; done < first + count; ++done) {
    const auto moved = [&](std::size_t at) { return arrays[at] + done * loop.steps[at]; };
    run(&loop + 1, &loop + 1 + loop.body, {moved(0), moved(1), moved(2), moved(3)});
  }
}

std::vector<Calls::Part> Calls::parts() const {
  std::vector<Part> parts;
  for (std::size_t at = 0; at < calls_.size(); at += 1 + calls_[at].body) {
    const Call& call = calls_[at];
    const auto& [outer, inner] = std::pair{call.arguments.outer.count, call.arguments.inner.count};
    const Count iterations = call.sharing == Sharing::Columns ? std::max<Count>(inner / kSharedColumns, 1)
                             : call.sharing == Sharing::Walks ? (outer > 1 ? outer : inner)
                                                              : call.repeats;
    parts.push_back({this, at, iterations, call.repeats > 1 && call.steps[static_cast<std::size_t>(Array::Mid)] == 0});
  }
  return parts;
}

void Calls::Part::run(const Pointers& arrays, Count first, Count count) const {
  if (calls->calls_[start].function == nullptr) return run_loop(calls->calls_[start], arrays, first, count);
  Call share = calls->calls_[start];
  jit::Walk& walk = share.arguments.outer.count > 1 ? share.arguments.outer : share.arguments.inner;
  if (share.sharing == Sharing::Columns) {
    count = first + count == iterations ? walk.count - first * kSharedColumns : count * kSharedColumns;
    first *= kSharedColumns;
    share.arguments.indices += first;
  }
  if (share.sharing != Sharing::None) {
    walk.count = count;
    share.source.bytes += first * walk.source;
    share.target.bytes += first * walk.target;
    share.arguments.factors += first * walk.factors;
  }
  Calls::run(&share, &share + 1, arrays);
}

std::byte* Resources::table_of(Count bytes) {
  table_bytes_ += bytes;
  const AlignedBuffer& table = tables_.emplace_back(bytes, Pages::Recycled);
  table.touch();
  return table.data();
}

Place Resources::work(Count bytes) {
  // An odd number of cache lines keeps neighbours out of each other's cache sets.
  const Count lines = jit::ceil_div(bytes, jit::kMaxVectorBytes) | 1;
  return {Array::Work, std::exchange(work_bytes_, work_bytes_ + lines * jit::kMaxVectorBytes)};
}

Place Resources::mid(Count bytes) {
  mid_bytes_ = std::max(mid_bytes_, bytes);
  return {Array::Mid};
}

}  // namespace spfft::preassembled
