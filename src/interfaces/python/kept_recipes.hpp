// The cache of recipes. One that was called only once soon leaves, so that a program with ever new sizes plans in
// memory that it already has: fresh pages cost as much as the planning. The GIL guards it.
#pragma once

#include <list>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "src/interfaces/python/transform.hpp"

namespace spfft::python {

class KeptRecipes {
 public:
  struct Recipe {
    std::string key;
    nb::object call;
    const Transform* transform;  // if that is all there is to it
    std::size_t bytes;
    bool is_new = true;
  };

  // Null if there is none.
  const Recipe* use(std::string_view key);
  void keep(Recipe recipe, std::size_t limit);
  void trim(std::size_t limit);

  [[nodiscard]] std::size_t count() const { return by_key_.size(); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  using Recipes = std::list<Recipe>;  // least recently used first

  Recipes take_oldest(Recipes& from);

  Recipes new_;
  Recipes reused_;
  std::unordered_map<std::string_view, Recipes::iterator> by_key_;
  std::unordered_set<std::size_t> seen_once_;  // the hashes of keys that have left
  std::size_t bytes_ = 0;
};

}  // namespace spfft::python
