#include "src/runtime/cache.hpp"

#include <list>
#include <map>
#include <thread>

#include "src/problem/error.hpp"
#include "src/problem/problem_text.hpp"
#include "src/process/lock.hpp"

namespace spfft {

using Entries = std::list<std::shared_ptr<CacheEntry>>;

struct CacheEntry {
  std::string key;
  Generation generation;
  std::thread::id maker;
  std::unique_ptr<Compiled> compiled{};  // null while it is being made
  std::size_t bytes = 0;
  int holders = 1;
  Entries::iterator place{};  // in the list of live or of idle entries
};

namespace {

// Each plan is a mapping or two, and a process gets about 65,000.
constexpr std::size_t kMostIdlePlans = 512;

// Entries move between lists by splicing, so releasing one never allocates.
struct Cache {
  std::map<std::string, CacheEntry*> by_key;
  Entries live;
  Entries idle;  // least recently used first
  spfft_cache_statistics counts{.size = sizeof counts, .limit_bytes = std::size_t{64} << 20};

  [[nodiscard]] bool lists(const CacheEntry& entry) const {
    const auto found = by_key.find(entry.key);
    return found != by_key.end() && found->second == &entry;
  }

  void unlist(const CacheEntry& entry) {
    if (lists(entry)) by_key.erase(entry.key);
  }

  // Freeing waits until the caller has let go of the lock.
  void trim(std::size_t limit, Entries& leaving) {
    while (!idle.empty() && (counts.idle_bytes > limit || idle.size() > kMostIdlePlans)) {
      unlist(*idle.front());
      counts.idle_bytes -= idle.front()->bytes;
      ++counts.evictions;
      leaving.splice(leaving.end(), idle, idle.begin());
    }
  }
};

// Raw bytes, since formatting would be most of the cost of a hit. Each part of varying length follows its length.
std::string key_of(const Request& request) {
  const auto& [problem, options, wisdom_file, symbols] = request;
  std::string key;
  key.reserve(160);
  const auto add = [&](const auto&... fields) {
    (key.append(reinterpret_cast<const char*>(&fields), sizeof fields), ...);
  };
  add(problem.axes.size(), problem.batch.size());
  for (const auto* dimensions : {&problem.axes, &problem.batch}) {
    for (const Dimension& dimension : *dimensions)
      add(dimension.n, dimension.in, dimension.out, dimension.kind, dimension.factor);
  }
  add(problem.precision, problem.direction, problem.domain, problem.storage, problem.scaling, problem.order,
      problem.job, problem.placement);
  for (const auto* list : {&problem.framing.counts, &problem.origins}) {
    add(list->empty());
    for (const AtEnds& ends : *list) add(ends.in, ends.out);
  }
  add(problem.framing.before.size(), problem.framing.after.size());
  for (const auto* operations : {&problem.framing.before, &problem.framing.after}) {
    for (const jit::Operation& operation : *operations) add(operation.index(), jit::constant_of(operation));
  }
  add(options.isa, options.effort, options.context_depth, options.wisdom_only, options.threads, options.uses_pool,
      options.is_sliced, options.takes_rows, options.lookahead_bytes, options.budget ? options.budget->count() : 0.0,
      symbols.perf, symbols.gdb, wisdom_file.size());
  return std::move(key.append(wisdom_file).append(options.path));
}

void release(CacheEntry& entry) {
  Entries leaving;
  const ProcessLock lock = lock_process();
  auto& cache = shared_state<Cache>(lock);
  if (--entry.holders > 0) return;
  cache.counts.live_bytes -= entry.bytes;
  const bool stays = entry.compiled && cache.lists(entry) && entry.bytes <= cache.counts.limit_bytes;
  if (!stays) cache.unlist(entry);
  Entries& next = stays ? cache.idle : leaving;
  next.splice(next.end(), cache.live, entry.place);
  cache.counts.idle_bytes += stays ? entry.bytes : 0;
  cache.trim(cache.counts.limit_bytes, leaving);
  if (!entry.compiled) os::announce_change();
}

// A finished entry, or a new one that the caller must fill.
std::shared_ptr<CacheEntry> claim(const std::string& key) {
  const ProcessLock lock = lock_process();
  auto& cache = shared_state<Cache>(lock);
  for (auto found = cache.by_key.find(key); found != cache.by_key.end(); found = cache.by_key.find(key)) {
    CacheEntry& entry = *found->second;
    if (entry.compiled) {
      ++cache.counts.hits;
      if (entry.holders++ == 0) {
        cache.live.splice(cache.live.end(), cache.idle, entry.place);
        cache.counts.idle_bytes -= entry.bytes;
        cache.counts.live_bytes += entry.bytes;
      }
      return *entry.place;
    }
    if (entry.generation != process_generation()) break;  // its maker stayed behind in the parent
    if (entry.maker == std::this_thread::get_id()) refuse("a log callback asked for the very plan that is being made");
    os::await_change(lock);
  }
  Entries made{std::make_shared<CacheEntry>(CacheEntry{key, process_generation(), std::this_thread::get_id()})};
  made.front()->place = made.begin();
  cache.by_key.insert_or_assign(key, made.front().get());
  cache.live.splice(cache.live.end(), made);
  ++cache.counts.misses;
  return cache.live.back();
}

}  // namespace

CachedPlan::CachedPlan(const Request& request, const Log& log)
    : entry_(claim(key_of(request))), was_cached_(entry_->compiled != nullptr) {
  if (was_cached_) return;
  try {
    std::unique_ptr<Compiled> compiled = compile(request, log);
    const ProcessLock lock = lock_process();
    entry_->bytes = static_cast<std::size_t>(compiled->bytes());
    entry_->compiled = std::move(compiled);
    shared_state<Cache>(lock).counts.live_bytes += entry_->bytes;
    os::announce_change();
  } catch (...) {
    release(*entry_);
    throw;
  }
}

CachedPlan::~CachedPlan() { release(*entry_); }

const Compiled& CachedPlan::get() const { return *entry_->compiled; }

void set_cache_limit(std::size_t bytes) {
  Entries leaving;
  const ProcessLock lock = lock_process();
  auto& cache = shared_state<Cache>(lock);
  cache.counts.limit_bytes = bytes;
  cache.trim(bytes, leaving);
}

spfft_cache_statistics cache_statistics() {
  const ProcessLock lock = lock_process();
  const auto& cache = shared_state<Cache>(lock);
  spfft_cache_statistics counts = cache.counts;
  counts.idle_plans = cache.idle.size();
  counts.live_plans = cache.live.size();
  return counts;
}

void clear_cache() {
  Entries leaving;
  const ProcessLock lock = lock_process();
  auto& cache = shared_state<Cache>(lock);
  cache.trim(0, leaving);
  // Live plans keep their code, but the next request plans afresh.
  std::erase_if(cache.by_key, [](const auto& item) { return item.second->compiled != nullptr; });
}

}  // namespace spfft
