// A plan of pre-assembled passes is only a list of calls, some of them in loops.
#pragma once

#include <vector>

#include "jit/preassembled/kit.hpp"
#include "src/program/tables/buffer.hpp"

namespace spfft::preassembled {

enum class Array : std::uint8_t { In, Out, Mid, Work };

struct Place {
  Array array = Array::In;
  Offset bytes = 0;

  [[nodiscard]] Place plus(Offset more) const { return {array, bytes + more}; }
  bool operator==(const Place&) const = default;
};

// By Array.
using Pointers = std::array<std::byte*, 4>;
using Steps = std::array<Offset, 4>;

// How threads may divide a call: not at all, by the iterations of its walks, or by the columns of a first pass.
enum class Sharing : std::uint8_t { None, Walks, Columns };

class Calls {
 public:
  // A call, or a loop with its body, that no loop is around.
  struct Part {
    const Calls* calls;
    std::size_t start;
    Count iterations;
    bool has_own_scratch;  // its iterations each use Mid and Work for themselves

    void run(const Pointers& arrays, Count first, Count count) const;
  };

  void add(jit::PassFunction function, Place source, Place target, const jit::Arguments& arguments,
           Sharing sharing = Sharing::None);
  // For a function whose `inner` counts whole lines, so that it can take over a loop around it.
  void add_for_lines(jit::PassFunction function, Place source, Place target, const jit::Arguments& arguments);

  // The calls that `add_body` adds run `count` times, with the arrays moving on by `steps`.
  template <class AddBody>
  void repeat(Count count, const Steps& steps, AddBody add_body) {
    if (count <= 0) return;
    if (count == 1) return add_body();
    const std::size_t loop = calls_.size();
    calls_.push_back({.repeats = count, .steps = steps});
    add_body();
    close_loop(loop);
  }

  void run(const Pointers& arrays) const { run(calls_.data(), calls_.data() + calls_.size(), arrays); }
  // Whether all is one call from In to Out, and that call without the way through the list.
  [[nodiscard]] bool is_single() const;
  void run_single(const std::byte* in, std::byte* out) const { calls_[0].function(in, out, calls_[0].arguments); }

  [[nodiscard]] std::vector<Part> parts() const;
  [[nodiscard]] Count bytes() const { return static_cast<Count>(calls_.capacity() * sizeof(Call)); }

 private:
  // Without a function, a loop around the `body` calls that follow it.
  struct Call {
    jit::PassFunction function = nullptr;
    Place source{};
    Place target{};
    jit::Arguments arguments{};
    Sharing sharing = Sharing::None;
    bool takes_lines = false;
    Count repeats = 1;
    Count body = 0;
    Steps steps{};
  };

  static void run(const Call* call, const Call* end, const Pointers& arrays) {
    const auto address = [&](Place place) { return arrays[static_cast<std::size_t>(place.array)] + place.bytes; };
    for (; call != end; ++call) {
      if (call->function != nullptr) {
        call->function(address(call->source), address(call->target), call->arguments);
      } else {
        run_loop(*call, arrays, 0, call->repeats);
        call += call->body;
      }
    }
  }
  static void run_loop(const Call& loop, const Pointers& arrays, Count first, Count count);
  void close_loop(std::size_t loop);

  std::vector<Call> calls_;
};

// What the calls of a plan need beside its arrays.
class Resources {
 public:
  // Not zeroed.
  template <class Entry>
  Entry* table(Count entries) {
    return reinterpret_cast<Entry*>(table_of(entries * Count{sizeof(Entry)}));
  }

  Place work(Count bytes);
  Place mid(Count bytes);

  [[nodiscard]] Count table_bytes() const { return table_bytes_; }
  [[nodiscard]] Count work_bytes() const { return work_bytes_; }
  [[nodiscard]] Count mid_bytes() const { return mid_bytes_; }

 private:
  std::byte* table_of(Count bytes);

  std::vector<AlignedBuffer> tables_;
  Count table_bytes_ = 0;
  Count work_bytes_ = 0;
  Count mid_bytes_ = 0;
};

}  // namespace spfft::preassembled
