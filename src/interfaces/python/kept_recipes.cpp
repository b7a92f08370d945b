#include "src/interfaces/python/kept_recipes.hpp"

#include <algorithm>

#include "src/interfaces/python/library.hpp"

namespace spfft::python {
namespace {

constexpr std::size_t kMostRecipes = 2048;  // each may be a mapping or two, and a process gets about 65,000
constexpr std::size_t kMostNewRecipes = 16;
constexpr std::size_t kMostIdleBytes = 8 << 20;  // enough for the plans that fill other plans' tables

// Plans that are in use stay listed, so that a new count of rows finds their tables.
void trim_idle_plans() {
  spfft_cache_statistics cache{.size = sizeof cache};
  spfft_cache_read(&cache);
  check(spfft_cache_set_limit(std::min(kMostIdleBytes, cache.limit_bytes)));
  check(spfft_cache_set_limit(cache.limit_bytes));
}

}  // namespace

const KeptRecipes::Recipe* KeptRecipes::use(std::string_view key) {
  const auto known = by_key_.find(key);
  if (known == by_key_.end()) return nullptr;
  reused_.splice(reused_.end(), std::exchange(known->second->is_new, false) ? new_ : reused_, known->second);
  return &*known->second;
}

void KeptRecipes::keep(Recipe recipe, std::size_t limit) {
  if (recipe.bytes > limit || by_key_.contains(recipe.key)) return;
  const std::hash<std::string> hash;
  recipe.is_new = !seen_once_.contains(hash(recipe.key));
  Recipes made;
  const auto place = made.insert(made.end(), std::move(recipe));
  by_key_.emplace(place->key, place);
  bytes_ += place->bytes;
  Recipes& own = place->is_new ? new_ : reused_;
  own.splice(own.end(), made);
  if (new_.size() > kMostNewRecipes) {
    if (seen_once_.size() > 2 * kMostRecipes) seen_once_.clear();
    seen_once_.insert(hash(new_.front().key));
    take_oldest(new_);
    trim_idle_plans();
  }
  trim(limit);
}

// The newest is the last to go, or a full cache could never take another.
void KeptRecipes::trim(std::size_t limit) {
  while (bytes_ > limit || count() > kMostRecipes) take_oldest(new_.size() > 1 || reused_.empty() ? new_ : reused_);
}

// Its destructor may run Python, so the cache is whole by then.
KeptRecipes::Recipes KeptRecipes::take_oldest(Recipes& from) {
  by_key_.erase(from.front().key);
  bytes_ -= from.front().bytes;
  Recipes leaving;
  leaving.splice(leaving.end(), from, from.begin());
  return leaving;
}

}  // namespace spfft::python
