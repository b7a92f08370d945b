#include "src/lower/indices.hpp"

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

void visit_level(std::span<const jit::Loop> loops, Count position, const std::function<void(Count)>& visit) {
  if (loops.empty()) return visit(position);
  const Count count = loops[0].position == 0 ? 1 : loops[0].count;
  for (Count step = 0; step < count; ++step) visit_level(loops.subspan(1), position + step * loops[0].position, visit);
}

std::vector<std::int32_t> permutation(const Table& table) {
  const IndexRule& rule = table.indices;
  if (rule.kind == IndexRule::Kind::DigitReversal) return digit_reversal(table.digits);
  std::vector<std::int32_t> values{1};
  values.reserve(rule.size);
  Count step = smallest_generator(rule.size);
  if (rule.kind == IndexRule::Kind::InverseGeneratorPowers) step = power_modulo(step, rule.size - 2, rule.size);
  while (std::ssize(values) < rule.size - 1)
    values.push_back(static_cast<std::int32_t>(values.back() * step % rule.size));
  return values;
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

Count smallest_generator(Count prime) {
  const std::vector<Count> factors = jit::prime_factors(prime - 1);
  for (Count candidate = 2;; ++candidate) {
    const auto falls_short = [&](Count factor) { return power_modulo(candidate, (prime - 1) / factor, prime) == 1; };
    if (std::none_of(factors.begin(), factors.end(), falls_short)) return candidate;
  }
}

void for_each_position(const jit::Pass& pass, const std::function<void(Count)>& visit) {
  visit_level(pass.loops.all(), pass.first_position, visit);
}

std::vector<std::int32_t> index_entries(const Table& table) {
  const std::vector<std::int32_t> values = permutation(table);
  jit::expect(std::in_range<std::int32_t>(*std::max_element(values.begin(), values.end()) * table.indices.stride),
              "an index does not fit 32 bits");
  const int lanes = jit::indices_per_iteration(table.pass);
  std::vector<std::int32_t> entries;
  entries.reserve(jit::table_iterations(table.pass) * lanes);
  for_each_position(table.pass, [&](Count position) {
    jit::expect(position + lanes <= std::ssize(values), "an index table is read past its permutation");
    for (int lane = 0; lane < lanes; ++lane)
      entries.push_back(static_cast<std::int32_t>(values[position + lane] * table.indices.stride));
  });
  return entries;
}

}  // namespace spfft
