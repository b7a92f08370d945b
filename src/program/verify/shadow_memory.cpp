#include "src/program/verify/shadow_memory.hpp"

namespace spfft {
namespace {

using jit::Buffer;

constexpr std::uint64_t kMostTasks = (1U << 29) - 1;

template <class Visit>
void for_each_run(std::span<const Dimension> dimensions, End end, Scalars element, const Visit& visit) {
  if (dimensions.empty()) return visit(element);
  const Dimension& outer = dimensions.front();
  if (dimensions.size() == 1 && outer.stride(end) == element.count)
    return visit(Scalars{element.buffer, element.first, element.count * outer.n});
  for (Count left = outer.n; left > 0; --left, element.first += outer.stride(end))
    for_each_run(dimensions.subspan(1), end, element, visit);
}

}  // namespace

std::span<ShadowMemory::Cell> ShadowMemory::Region::cells(Offset first, Count most) {
  const Offset number = first >> kPageShift;
  // The rows of a butterfly are often a power of two apart, so all bits choose the slot.
  auto& [known, page] = recent_[static_cast<std::uint64_t>(number) * 0x9E3779B97F4A7C15U >> 56];
  if (page == nullptr || known != number) {
    known = number;
    page = &pages_[number];
  }
  const std::span<Cell> rest = std::span(*page).subspan(first - (number << kPageShift));
  return rest.first(std::min<Count>(most, std::ssize(rest)));
}

// `visit` returns the rule that is broken, or null.
template <class Visit>
void ShadowMemory::for_each_cell(const Scalars& scalars, Visit visit) {
  const Mapping& mapping = mapping_of(scalars.buffer);
  const Offset end = scalars.first + scalars.count;
  if (mapping.scalars && (scalars.first < 0 || end > *mapping.scalars))
    throw Violation{"goes outside its scratch", scalars.buffer, scalars.first};
  Region& region = regions_[static_cast<std::size_t>(mapping.region)];
  for (Offset at = scalars.first; at < end;) {
    for (Cell& cell : region.cells(mapping.start + at, end - at)) {
      if (const char* const rule = visit(cell)) throw Violation{rule, scalars.buffer, at};
      ++at;
    }
  }
}

template <class Visit>
void ShadowMemory::for_each_element(End end, Visit visit) {
  const std::vector<Dimension> dimensions = problem_.stored(end);
  const auto visit_array = [&](Buffer buffer) {
    for_each_run(dimensions, end, {buffer, 0, problem_.element_scalars(end)},
                 [&](const Scalars& run) { for_each_cell(run, [&](Cell& cell) { return visit(cell, buffer); }); });
  };
  visit_array(end == End::Input ? Buffer::In : Buffer::Out);
  if (problem_.is_split(end)) visit_array(end == End::Input ? Buffer::InImaginary : Buffer::OutImaginary);
}

ShadowMemory::ShadowMemory(const Problem& problem, const Needs& needs, Overlaps overlaps)
    : problem_(problem), regions_(jit::kBufferCount) {
  const auto scalars_in = [&](Count bytes) { return bytes / jit::scalar_bytes(problem.precision); };
  for (int at = 0; at < jit::kBufferCount; ++at) mappings_[at].region = static_cast<Buffer>(at);
  mapping_of(Buffer::Work).scalars = scalars_in(needs.work_bytes);
  mapping_of(Buffer::Column).scalars = scalars_in(needs.column_mid_bytes + needs.column_work_bytes);
  mapping_of(Buffer::Staging).scalars = scalars_in(needs.staging_bytes);
  if (overlaps.in_place) {
    mapping_of(Buffer::In).region = Buffer::Out;
    mapping_of(Buffer::InImaginary).region = Buffer::OutImaginary;
  }
  const Count mid = scalars_in(needs.mid_bytes);
  mapping_of(Buffer::Mid) = overlaps.output_is_mid ? Mapping{Buffer::Out} : Mapping{Buffer::Mid, 0, mid};
  mapping_of(Buffer::MidImaginary) =
      overlaps.output_is_mid ? Mapping{Buffer::OutImaginary} : Mapping{Buffer::Mid, mid / 2, mid / 2};

  for_each_element(End::Input, [&](Cell& cell, Buffer buffer) -> const char* {
    cell = {1, static_cast<Task>(buffer) & 15U, false, overlaps.in_place, 0};
    return nullptr;
  });
  for_each_element(End::Output, [](Cell& cell, Buffer) -> const char* {
    cell.is_writable = true;
    return nullptr;
  });
}

void ShadowMemory::start_phase(OwnScratch own) {
  first_task_ = task_ + 1;
  mapping_of(Buffer::Column).is_threads_own = own != OwnScratch::None;
  // The output is never a thread's own, not even while it serves as Mid.
  for (const Buffer buffer : {Buffer::Mid, Buffer::MidImaginary, Buffer::Work})
    mapping_of(buffer).is_threads_own = own == OwnScratch::All && mapping_of(buffer).scalars;
}

void ShadowMemory::start_task() { jit::expect(++task_ <= kMostTasks, "a program has too many tasks to be verified"); }

// A plan that is only ever run in place may find its input through either pointer.
bool ShadowMemory::was_written_as(const Cell& cell, Buffer buffer) const {
  const bool may_be_input =
      problem_.placement == Placement::InPlace && (buffer == Buffer::Out || buffer == Buffer::OutImaginary);
  return static_cast<Buffer>(cell.buffer) == buffer || (may_be_input && cell.writer == 1);
}

void ShadowMemory::read(const Scalars& scalars) {
  const bool is_threads_own = mapping_of(scalars.buffer).is_threads_own;
  for_each_cell(scalars, [&](Cell& cell) -> const char* {
    if (cell.writer == 0) return "reads what nothing wrote";
    if (!was_written_as(cell, scalars.buffer)) return "reads data that another buffer has overwritten";
    if (cell.writer != task_) {
      if (is_threads_own || cell.is_threads_own) return "reads what another thread's scratch holds";
      if (cell.writer >= first_task_) return "reads what another task of its phase writes";
    }
    if (cell.first_reader < first_task_) cell.first_reader = task_ & kMostTasks;
    return nullptr;
  });
}

void ShadowMemory::write(const Scalars& scalars) {
  const Mapping& mapping = mapping_of(scalars.buffer);
  const Cell written{task_ & kMostTasks, static_cast<Task>(scalars.buffer) & 15U, mapping.is_threads_own, true, 0};
  for_each_cell(scalars, [&](Cell& cell) -> const char* {
    if (!mapping.scalars && !cell.is_writable) return "writes outside the output";
    if (!mapping.is_threads_own) {
      if (is_other_task_of_phase(cell.writer)) return "writes what another task of its phase writes";
      if (is_other_task_of_phase(cell.first_reader)) return "writes what another task of its phase reads";
    }
    cell = written;
    return nullptr;
  });
}

void ShadowMemory::finish() {
  for_each_element(End::Output, [&](const Cell& cell, Buffer buffer) {
    return cell.writer != 0 && was_written_as(cell, buffer) ? nullptr : "is the last, but a result is missing";
  });
}

}  // namespace spfft
