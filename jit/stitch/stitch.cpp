#include "jit/stitch/stitch.hpp"

#include <algorithm>
#include <cstddef>

#include "jit/ir/pipeline.hpp"

namespace spfft::jit {
namespace {

// Sets the pointers ahead of each snippet, and runs the loops that snippets share.
class FunctionWriter {
 public:
  FunctionWriter(Emitter& emitter, std::span<const Step> steps, std::span<const Snippet* const> snippets, Extent extent)
      : emitter_(emitter), steps_(steps), snippets_(snippets), extent_(extent) {
    std::size_t depth = 0;
    for (std::size_t at = 0; at < steps.size(); ++at) {
      frame_ = enclosing(frame_, snippets[at]->frame);
      depth = std::max(depth, steps[at].nest.size());
      for (const Register pointer : kPointers) {
        if (!snippets[at]->uses[pointer]) continue;
        const auto buffer = static_cast<int>(steps[at].bindings[pointer].buffer);
        const bool still_in_place = at == 0 && steps[0].nest.empty() && is_argument(pointer);
        saved_[buffer] = saved_[buffer] || !still_in_place;
      }
    }
    first_slot_ = frame_.bytes;
    if (extent == Extent::Share || depth > 0 || saved_ != decltype(saved_){}) frame_.bytes = index_slot(depth);
  }

  std::vector<Symbol> write() && {
    emitter_.enter(frame_);
    save_arguments();
    write_steps(0, steps_.size(), 0);
    emitter_.leave(frame_);
    for (const auto& [label, snippet] : pools_) emitter_.embed_data(label, snippet->constants);
    return std::move(symbols_);
  }

 private:
  [[nodiscard]] bool is_argument(Register pointer) const {
    const auto buffer = static_cast<int>(steps_[0].bindings[pointer].buffer);
    return buffer < kArgumentBuffers && buffer == static_cast<int>(pointer);
  }

  [[nodiscard]] Offset buffer_slot(int buffer) const { return first_slot_ + Offset{8} * buffer; }
  [[nodiscard]] Offset share_first_slot() const { return buffer_slot(kBufferCount); }
  [[nodiscard]] Offset share_count_slot() const { return share_first_slot() + 8; }
  [[nodiscard]] Offset index_slot(std::size_t depth) const {
    return share_count_slot() + 8 + 16 * static_cast<Offset>(depth);
  }
  [[nodiscard]] bool is_shared(std::size_t depth) const { return extent_ == Extent::Share && depth == 0; }

  void save_arguments() {
    const auto copy_field = [&](Offset slot, std::size_t field) {
      emitter_.load(Register::Counter, Register::Indices, static_cast<Offset>(field));
      emitter_.store(slot, Register::Counter);
    };
    for (int buffer = 0; buffer < kBufferCount; ++buffer) {
      if (!saved_[buffer]) continue;
      if (buffer < kArgumentBuffers) {
        emitter_.store(buffer_slot(buffer), kPointers[buffer]);
      } else {
        copy_field(buffer_slot(buffer), offsetof(Scratch, buffers) + sizeof(void*) * (buffer - kArgumentBuffers));
      }
    }
    if (extent_ == Extent::Share) {
      copy_field(share_first_slot(), offsetof(Scratch, first));
      copy_field(share_count_slot(), offsetof(Scratch, count));
    }
  }

  void set_count(std::size_t depth, Count count) {
    expect(count > 0, "a loop that counts down starts at zero");
    if (is_shared(depth)) {
      emitter_.load(Register::Counter, Register::Stack, share_count_slot());
    } else {
      emitter_.set(Register::Counter, count);
    }
  }

  void write_steps(std::size_t begin, std::size_t end, std::size_t depth) {
    while (begin < end) {
      const std::size_t inside = steps_in_loop(steps_.subspan(begin, end - begin), depth);
      if (steps_[begin].nest.size() == depth) {
        write_call(begin);
      } else {
        write_loop(begin, begin + inside, depth);
      }
      begin += inside;
    }
  }

  void write_loop(std::size_t begin, std::size_t end, std::size_t depth) {
    const Offset index = index_slot(depth);
    const Offset remaining = index + 8;
    const Label repeat = emitter_.new_label();
    emitter_.set(Register::Counter, 0);
    emitter_.store(index, Register::Counter);
    set_count(depth, steps_[begin].nest[depth].count);
    emitter_.bind(repeat);
    emitter_.store(remaining, Register::Counter);
    write_steps(begin, end, depth + 1);
    emitter_.load(Register::Counter, Register::Stack, index);
    emitter_.add(Register::Counter, 1);
    emitter_.store(index, Register::Counter);
    emitter_.load(Register::Counter, Register::Stack, remaining);
    emitter_.count_down(repeat);
  }

  void bind_pointer(std::size_t at, Register pointer) {
    const Step& step = steps_[at];
    const Binding& binding = step.bindings[pointer];
    if (at > 0 || !step.nest.empty() || !is_argument(pointer)) {
      emitter_.load(pointer, Register::Stack, buffer_slot(static_cast<int>(binding.buffer)));
    }
    emitter_.add(pointer, binding.bytes);
    const auto advance = [&](Offset slot, const ByteLoop& loop) {
      if (loop.step[pointer] != 0) emitter_.add_product(pointer, slot, loop.step[pointer]);
    };
    if (extent_ == Extent::Share) advance(share_first_slot(), step.outermost());
    for (std::size_t depth = 0; depth < step.nest.size(); ++depth) advance(index_slot(depth), step.nest[depth]);
  }

  void write_call(std::size_t at) {
    const Step& step = steps_[at];
    const Snippet& snippet = *snippets_[at];
    const std::size_t begin = symbols_.empty() ? 0 : emitter_.position();
    emitter_.comment(step.label);
    for (const Register pointer : kPointers) {
      if (snippet.uses[pointer]) bind_pointer(at, pointer);
    }
    if (step.realigned_to != 0)
      emitter_.realign(step.realigned_to, 2 * scalar_bytes(std::get<Pass>(step.block).precision));
    if (snippet.loops) set_count(step.nest.size(), step.own.count);
    if (!snippet.constants.empty()) {
      pools_.emplace_back(emitter_.new_label(), &snippet);
      emitter_.load_address(Register::Constants, pools_.back().first);
    }
    emitter_.embed(snippet.code);
    if (!symbols_.empty()) symbols_.back().end = begin;
    symbols_.push_back({step.label, begin, emitter_.position()});
  }

  Emitter& emitter_;
  std::span<const Step> steps_;
  std::span<const Snippet* const> snippets_;
  Extent extent_;
  Frame frame_;
  Offset first_slot_ = 0;
  std::array<bool, kBufferCount> saved_{};
  std::vector<std::pair<Label, const Snippet*>> pools_;
  std::vector<Symbol> symbols_;
};

}  // namespace

Stitcher::Stitcher(Isa isa, Precision precision, Listing listing)
    : target_(target_for(isa)), precision_(precision), listing_(listing) {}

const Snippet& Stitcher::snippet_for(Block block) {
  // The outermost trip count arrives at run time, so all that matters to the code is whether it is small.
  if (auto* pass = std::get_if<Pass>(&block); pass != nullptr && pass->loops.depth > 0) {
    Count& count = pass->loops.items[0].count;
    count = pass->loops.depth > 1 || count >= kManyIterations ? kManyIterations : 1;
  }
  const auto known =
      std::find_if(snippets_.begin(), snippets_.end(), [&](const auto& entry) { return entry.first == block; });
  if (known != snippets_.end()) return known->second;
  Snippet snippet = assemble(generate(block, target_), target_, listing_);
  return snippets_.emplace_back(std::move(block), std::move(snippet)).second;
}

Stitched Stitcher::stitch(std::span<const Step> steps, Extent extent) {
  expect(extent == Extent::Whole || steps.empty() || steps_in_loop(steps, 0) == steps.size(),
         "the steps of a share have more than one outermost loop");
  std::vector<const Snippet*> snippets;
  for (const Step& step : steps) snippets.push_back(&snippet_for(step.block));
  const std::unique_ptr<Emitter> emitter = target_.emitter(precision_, listing_);
  std::vector<Symbol> symbols = FunctionWriter(*emitter, steps, snippets, extent).write();
  if (!symbols.empty()) symbols.back().end = emitter->position();
  return {emitter->finish(), std::move(symbols)};
}

}  // namespace spfft::jit
