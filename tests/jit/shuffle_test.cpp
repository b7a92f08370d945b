#include <doctest/doctest.h>

#include <cstring>
#include <numeric>
#include <set>

#include "jit/ir/rearrangement.hpp"
#include "tests/jit/random_bodies.hpp"

using namespace testing;

namespace {

constexpr int kRowBytes = jit::kMaxVectorBytes;

jit::Address row(jit::Register base, unsigned number) { return {base, jit::kNoIndex, jit::Offset{number} * kRowBytes}; }

// Each word holds its own number, so the words of a result say where they came from.
std::vector<int> word_sources(jit::Isa isa, jit::Builder builder) {
  std::vector<int> words(32 * jit::kMaxLanes);
  std::iota(words.begin(), words.end(), 0);
  Memory memory{Bytes(words.size() * sizeof(int))};
  std::memcpy(memory.data.data(), words.data(), memory.data.size());
  std::memcpy(words.data(), run_nodes(isa, std::move(builder).finish(), memory).data.data(), memory.data.size());
  return words;
}

bool builder_shuffles(jit::Isa isa, jit::Precision precision, int bytes, const jit::Pattern& pattern) {
  jit::Builder builder(jit::target_for(isa), precision);
  builder.set_vector_bytes(bytes);
  const int lanes = builder.lanes();
  const int words = builder.scalar_size() / 4;
  const jit::Value a = builder.load(row(jit::Register::Source, 0), lanes);
  const jit::Value b = builder.load(row(jit::Register::Source, 1), lanes);
  builder.store(row(jit::Register::Target, 0), builder.shuffle(a, b, pattern), lanes);
  const std::vector<int> sources = word_sources(isa, std::move(builder));
  for (int word = 0; word < lanes * words; ++word) {
    const int source = pattern[word / words];
    if (source != jit::kAnyLane &&
        sources[word] != (source & jit::kMaxLanes) + source % jit::kMaxLanes * words + word % words)
      return false;
    // Arithmetic runs on the free lanes too, so each must hold one of the scalars, whole.
    if (sources[word] != sources[word - word % words] / words * words + word % words) return false;
  }
  return true;
}

// What a shuffle does to two registers whose lanes hold their own numbers.
jit::Pattern pattern_of(jit::Isa isa, const jit::ShuffleChoice& choice, int bytes, bool one_operand) {
  std::array<Words, 3> in{{{}, {}, choice.control.value_or(Words{})}};
  std::iota(in[0].begin(), in[0].end(), 0);
  std::iota(in[1].begin(), in[1].end(), one_operand ? 0 : jit::kMaxLanes);
  const Words result = shuffled(isa, choice.code, bytes, in);
  return jit::make_pattern(bytes / 4, [&](int lane) { return result[lane]; });
}

}  // namespace

TEST_SUITE_BEGIN("jit");

TEST_CASE("each selected shuffle does what its pattern asks, and every kind of shuffle is selected") {
  std::mt19937 random(1);
  std::set<std::string_view> selected;
  for (const jit::Isa isa : kJitTargets) {
    const jit::Target& target = jit::target_for(isa);
    for (int bytes = 16; bytes <= target.traits().vector_bytes; bytes *= 2) {
      for (int round = 0; round < 3000; ++round) {
        const jit::Pattern pattern = random_pattern(random, bytes / 4, 1 + round % 2);
        const std::optional<jit::ShuffleChoice> choice = target.select_shuffle(pattern, bytes);
        if (!choice) {
          CHECK_FALSE((jit::has_one_operand(pattern) || jit::is_blend(pattern, bytes / 4)));
          continue;
        }
        const jit::Pattern actual = pattern_of(isa, *choice, bytes, jit::has_one_operand(pattern));
        CHECK(jit::pattern_matches(pattern, bytes / 4, [&](int lane) { return actual[lane]; }));
        selected.insert(target.shuffle_name(choice->code));
      }
    }
  }
  // All of x86's but vpermilps, since vshufps serves every pattern that it could, and all of NEON's.
  CHECK(selected.size() == 9 + 12);
}

TEST_CASE("the builder makes any shuffle, in steps where it must") {
  std::mt19937 random(2);
  for (const jit::Isa isa : kJitTargets) {
    for (const jit::Precision precision : {jit::Precision::Single, jit::Precision::Double}) {
      for (int bytes = 16; bytes <= jit::Engine{isa}.traits().vector_bytes; bytes *= 2) {
        for (int round = 0; round < 200; ++round)
          CHECK(
              builder_shuffles(isa, precision, bytes, random_pattern(random, bytes / jit::scalar_bytes(precision), 2)));
      }
    }
  }
}

TEST_CASE("a rearrangement transposes a square in a shuffle for each register and layer") {
  for (const jit::Isa isa : kJitTargets) {
    jit::Builder builder(jit::target_for(isa), jit::Precision::Single);
    const auto lanes = static_cast<unsigned>(builder.lanes());
    jit::Arrangement columns{};
    jit::Arrangement rows{};
    jit::Grid grid;
    int layers = 0;
    for (; 1U << layers < lanes; ++layers) {
      columns[layers] = 1U << layers;
      rows[layers] = lanes << layers;
    }
    for (unsigned at = 0; at < lanes; ++at)
      grid.emplace_back(at * lanes, builder.load(row(jit::Register::Source, at), builder.lanes()));
    grid = jit::Rearrangement(builder, columns, rows).apply(grid);
    for (unsigned at = 0; at < lanes; ++at)
      builder.store(row(jit::Register::Target, at), jit::register_at(grid, at), builder.lanes());

    const std::vector<jit::Node> nodes = jit::Builder(builder).finish().nodes;
    CHECK(std::count_if(nodes.begin(), nodes.end(),
                        [](const jit::Node& node) { return node.op == jit::Op::Shuffle; }) == layers * builder.lanes());
    const std::vector<int> sources = word_sources(isa, std::move(builder));
    for (unsigned at = 0; at < lanes * lanes; ++at)
      CHECK(sources[at / lanes * jit::kMaxLanes + at % lanes] == at % lanes * jit::kMaxLanes + at / lanes);
  }
}

TEST_CASE("AVX2 interleaves two vectors, and parts them, with no permutation of single lanes") {
  constexpr jit::Arrangement kApart{2, 4, 8};
  constexpr jit::Arrangement kInterleaved{1, 2, 4};
  for (const auto& [from, to] : {std::pair{kApart, kInterleaved}, {kInterleaved, kApart}}) {
    jit::Builder builder(jit::target_for(jit::Isa::Avx2), jit::Precision::Single);
    const auto second_of = [&](const jit::Arrangement& lanes) { return lanes == kApart ? 1U : 8U; };
    jit::Grid grid;
    for (const unsigned at : {0, 1})
      grid.emplace_back(at * second_of(from), builder.load(row(jit::Register::Source, at), 8));
    grid = jit::Rearrangement(builder, from, to).apply(grid);
    for (const unsigned at : {0, 1})
      builder.store(row(jit::Register::Target, at), jit::register_at(grid, at * second_of(to)), 8);

    CHECK(jit::Builder(builder).finish().constants.empty());
    const std::vector<int> sources = word_sources(jit::Isa::Avx2, std::move(builder));
    for (int scalar = 0; scalar < 16; ++scalar) {
      const int apart = scalar % 2 * jit::kMaxLanes + scalar / 2;
      const int interleaved = scalar / 8 * jit::kMaxLanes + scalar % 8;
      CHECK((to == kApart ? sources[apart] == interleaved : sources[interleaved] == apart));
    }
  }
}

TEST_SUITE_END();
