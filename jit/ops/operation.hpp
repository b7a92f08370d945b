// The list of operations that passes are made of. docs/architecture.md has the steps for adding one.
//
// An element-wise operation says what it computes in `apply`, which both back ends call with their own type of point.
// Its operands, if any, are members named `factors` and `constant`.
#pragma once

#include "jit/ops/operations/block_twiddle.hpp"
#include "jit/ops/operations/butterflies.hpp"
#include "jit/ops/operations/conjugate.hpp"
#include "jit/ops/operations/exchange.hpp"
#include "jit/ops/operations/logarithm.hpp"
#include "jit/ops/operations/magnitude.hpp"
#include "jit/ops/operations/matrix.hpp"
#include "jit/ops/operations/multiply.hpp"
#include "jit/ops/operations/padding.hpp"
#include "jit/ops/operations/power.hpp"
#include "jit/ops/operations/product.hpp"
#include "jit/ops/operations/rader_origin.hpp"
#include "jit/ops/operations/scale.hpp"
#include "jit/ops/operations/separate.hpp"
#include "jit/ops/operations/twiddle.hpp"
#include "jit/ops/operations/unpack.hpp"
#include "jit/ops/operations/untangle.hpp"
#include "jit/ops/operations/window.hpp"

namespace spfft::jit {

template <class... Others>
using ElementWiseOr =
    std::variant<Conjugate, Logarithm, Magnitude, Multiply, Power, Scale, Twiddle, Unpack, Window, Others...>;

using Operation =
    ElementWiseOr<Untangle, RaderOrigin, Butterfly, Padding, Cropping, Exchange, Matrix, DerivedTwiddle, StagesInTime,
                  StagesInFrequency, UntangleByRoots, TangentTwiddle, BlockTwiddle, Separate, Rejoin, Product>;

template <class Type>
concept ElementWise = std::is_constructible_v<ElementWiseOr<>, Type>;
// Its `apply` changes the two points of a pass together.
template <class Type>
concept Pairwise = std::is_constructible_v<std::variant<Untangle, RaderOrigin>, Type>;

inline bool is_element_wise(const Operation& operation) {
  return operation.index() < std::variant_size_v<ElementWiseOr<>>;
}

// The point that has the first entry. Those before it stay as they are.
template <class Type>
inline constexpr int kFirstPointOf = [] {
  if constexpr (requires { Type::kFirstPoint; }) return Type::kFirstPoint;
  return 0;
}();

// In the order in which they apply.
using Operations = std::vector<Operation>;

Operations operator+(Operations first, const Operations& second);

// Nothing for a scale of 1.
Operations scaled(Wide scale);

// The first of that type, or null.
template <class Type>
const Type* find(const Operations& operations) {
  for (const Operation& operation : operations) {
    if (const Type* const found = std::get_if<Type>(&operation)) return found;
  }
  return nullptr;
}

template <class Type>
Type* find(Operations& operations) {
  return const_cast<Type*>(find<Type>(std::as_const(operations)));
}

// Null if it reads no table.
Factors* factors_of(Operation& operation);
const Factors* factors_of(const Operation& operation);
Entry entry_of(const Operation& operation, int number);
Wide constant_of(const Operation& operation);

// Empty unless it can stand at an end of a transform.
std::string_view name_of(const Operation& operation);
// Of the element-wise operations that need no operands.
std::optional<Operation> operation_named(std::string_view name);

// The count of the Padding or Cropping among them.
std::optional<Count> kept_by(const Operations& operations);
bool gives_reals(const Operations& operations);
bool has_table(const Operations& operations);

// The same operations for neighbouring reals that are taken as one complex number. Nothing unless all have that form.
std::optional<Operations> in_pairs(const Operations& operations);

// The operations of a line, for a pass whose first so many points lie `spacing` elements apart in it.
Operations spaced(Operations operations, int points, Count spacing);

}  // namespace spfft::jit
