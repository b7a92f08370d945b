#include "src/program/lower/indices.hpp"

#include <algorithm>
#include <utility>

namespace spfft {
namespace {

Count power_modulo(Count base, Count exponent, Count modulus) {
  Count result = 1;
  for (; exponent > 0; exponent /= 2, base = base * base % modulus) {
    if (exponent % 2 == 1) result = result * base % modulus;
  }
  return result;
}

Count smallest_generator(Count prime) {
  const std::vector<Count> factors = jit::prime_factors(prime - 1);
  for (Count candidate = 2;; ++candidate) {
    const auto falls_short = [&](Count factor) { return power_modulo(candidate, (prime - 1) / factor, prime) == 1; };
    if (std::none_of(factors.begin(), factors.end(), falls_short)) return candidate;
  }
}

std::vector<std::int32_t> staggered(std::vector<std::int32_t> rows) {
  const Count half = std::ssize(rows) / 2;
  for (std::int32_t& row : rows) row ^= row < half ? 0 : jit::kStaggeredRows;
  return rows;
}

std::vector<std::int32_t> trades(const IndexRule& rule) {
  std::vector<std::int32_t> entries(2 * rule.size);
  for (Count at = rule.size; at < 2 * rule.size; ++at)
    entries[at] = static_cast<std::int32_t>(at % 2 == 0 ? rule.stride : -rule.stride);
  return entries;
}

std::vector<std::int32_t> permutation(const Table& table) {
  const IndexRule& rule = table.indices;
  if (rule.kind == IndexRule::Kind::DigitReversal) return digit_reversal(table.digits);
  if (rule.kind == IndexRule::Kind::StaggeredReversal) return staggered(digit_reversal(table.digits));
  return generator_powers(rule.size, rule.kind == IndexRule::Kind::GeneratorPowers ? 1 : -1);
}

}  // namespace

std::vector<std::int32_t> digit_reversal(const std::vector<Count>& digits) {
  Count weight = 1;
  for (const Count digit : digits) weight *= digit;
  std::vector<std::int32_t> values{0};
  values.reserve(weight);
  for (const Count digit : digits) {
    weight /= digit;
    const std::size_t lower = values.size();
    for (std::size_t at = 0; at < lower * (digit - 1); ++at)
      values.push_back(static_cast<std::int32_t>(values[at] + weight));
  }
  return values;
}

std::vector<std::int32_t> generator_powers(Count prime, Count step) {
  const Count factor = power_modulo(smallest_generator(prime), step + prime - 1, prime);
  std::vector<std::int32_t> values{1};
  values.reserve(prime);
  while (std::ssize(values) < prime - 1) values.push_back(static_cast<std::int32_t>(values.back() * factor % prime));
  return values;
}

std::vector<std::int32_t> index_entries(const Table& table) {
  if (table.indices.kind == IndexRule::Kind::Trades) return trades(table.indices);
  const std::vector<std::int32_t> values = permutation(table);
  jit::expect(std::in_range<std::int32_t>(*std::max_element(values.begin(), values.end()) * table.indices.stride),
              "an index does not fit 32 bits");
  const int count = jit::indices_per_iteration(table.pass);
  const Count spacing = table.pass.indexing() == jit::Indexing::EachPoint ? table.indices.spacing : 1;
  std::vector<std::int32_t> entries;
  entries.reserve(jit::table_iterations(table.pass) * count);
  for_each_position(table.pass, [&](Count position) {
    jit::expect(position < std::ssize(values), "an index table is read past its permutation");
    // The last lanes of a pre-assembled pass may be spare.
    for (Count at = position; at < position + count * spacing; at += spacing)
      entries.push_back(at < std::ssize(values) ? static_cast<std::int32_t>(values[at] * table.indices.stride) : 0);
  });
  return entries;
}

}  // namespace spfft
