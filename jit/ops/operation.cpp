#include "jit/ops/operation.hpp"

#include <algorithm>

namespace spfft::jit {

Operations operator+(Operations first, const Operations& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Operations scaled(Wide scale) { return scale == 1 ? Operations{} : Operations{Scale{scale}}; }

Factors* factors_of(Operation& operation) {
  const auto own = [](auto& typed) -> Factors* {
    if constexpr (requires { typed.factors; }) return &typed.factors;
    return nullptr;
  };
  return std::visit(own, operation);
}

const Factors* factors_of(const Operation& operation) { return factors_of(const_cast<Operation&>(operation)); }

Entry entry_of(const Operation& operation, int number) {
  const auto own = [&](const auto& typed) -> Entry {
    if constexpr (requires { typed.entry(number); }) return typed.entry(number);
    return {1, number * factors_of(operation)->spacing};
  };
  return std::visit(own, operation);
}

Wide constant_of(const Operation& operation) {
  const auto own = [](const auto& typed) -> Wide {
    if constexpr (requires { typed.constant; }) return typed.constant;
    return 0;
  };
  return std::visit(own, operation);
}

std::string_view name_of(const Operation& operation) {
  const auto own = []<class Type>(const Type& /*typed*/) -> std::string_view {
    if constexpr (requires { Type::kName; }) return Type::kName;
    return {};
  };
  return std::visit(own, operation);
}

std::optional<Operation> operation_named(std::string_view name) {
  return [&]<class... Types>(const std::variant<Types...>& /*list*/) {
    std::optional<Operation> found;
    ((std::is_empty_v<Types> && Types::kName == name ? void(found = Types{}) : void()), ...);
    return found;
  }(ElementWiseOr<>{});
}

std::optional<Count> kept_by(const Operations& operations) {
  if (const auto* padding = find<Padding>(operations)) return padding->count;
  if (const auto* cropping = find<Cropping>(operations)) return cropping->count;
  return std::nullopt;
}

bool gives_reals(const Operations& operations) {
  return std::any_of(operations.begin(), operations.end(), [](const Operation& operation) {
    return std::visit(
        []<class Type>(const Type& /*typed*/) {
          return requires { Type::kGivesReals; };
        },
        operation);
  });
}

bool has_table(const Operations& operations) {
  return std::any_of(operations.begin(), operations.end(), [](const Operation& operation) {
    return factors_of(operation) != nullptr || std::holds_alternative<Product>(operation);
  });
}

std::optional<Operations> in_pairs(const Operations& operations) {
  const auto own = [](const auto& typed) -> std::optional<Operation> {
    if constexpr (requires { typed.in_pairs(); }) return typed.in_pairs();
    return std::nullopt;
  };
  Operations result;
  for (const Operation& operation : operations) {
    const std::optional<Operation> paired = std::visit(own, operation);
    if (!paired) return std::nullopt;
    result.push_back(*paired);
  }
  return result;
}

Operations spaced(Operations operations, int points, Count spacing) {
  for (Operation& operation : operations) {
    if (Factors* const factors = factors_of(operation)) {
      factors->entries = points;
      factors->spacing = spacing;
    }
    if (auto* const product = std::get_if<Product>(&operation)) product->spacing = spacing;
    if (auto* const padding = std::get_if<Padding>(&operation)) padding->count = points;
    if (auto* const cropping = std::get_if<Cropping>(&operation)) cropping->count = points;
  }
  return operations;
}

}  // namespace spfft::jit
