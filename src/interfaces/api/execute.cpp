// Executing plans. Nothing here allocates, not even to report an error.
#include "src/interfaces/api/boundary.hpp"

namespace spfft {
namespace {

enum class Entry : std::uint8_t { Interleaved, Split };

[[gnu::cold]] spfft_status bad(const char* message) { return set_error(SPFFT_BAD_ARGUMENT, message); }

// Arrays of no elements may be NULL.
[[gnu::cold]] spfft_status missing(const spfft_plan& handle, const char* message) {
  return handle.plan.problem().is_empty() ? SPFFT_OK : bad(message);
}

[[gnu::always_inline]] inline spfft_status check(const spfft_plan* handle, Entry entry, Arrays& arrays) {
  if (handle == nullptr) return bad("the plan is NULL: see why spfft_create failed");
  if ((handle->split_in || handle->split_out) != (entry == Entry::Split)) {
    return bad(entry == Entry::Split ? "this plan was made without SPFFT_SPLIT: run it with spfft_execute"
                                     : "this plan was made with SPFFT_SPLIT: run it with spfft_execute_split");
  }
  if (!handle->split_in) arrays.in_imaginary = nullptr;
  if (!handle->split_out) arrays.out_imaginary = nullptr;
  if (arrays.in == nullptr || (handle->split_in && arrays.in_imaginary == nullptr))
    return missing(*handle, "an input array is NULL");
  if (arrays.out == nullptr || (handle->split_out && arrays.out_imaginary == nullptr))
    return missing(*handle, "an output array is NULL");
  if (handle->plan.allows(arrays)) return SPFFT_OK;
  return bad(arrays.in_place()
                 ? "with these strides, results in place would overwrite other input: plan with SPFFT_IN_PLACE"
                 : "this plan was made with SPFFT_IN_PLACE: pass one array as input and output");
}

[[gnu::always_inline]] inline spfft_status execute(const spfft_plan* handle, Entry entry, Arrays arrays) {
  if (const spfft_status status = check(handle, entry, arrays); status != SPFFT_OK) return status;
  try {
    handle->plan.execute(arrays);
    return SPFFT_OK;
  } catch (...) {
    return set_error_from_exception();
  }
}

// Out of line, so that spfft_execute needs no frame and ends in a jump.
[[gnu::noinline]] spfft_status execute_interleaved(const spfft_plan* handle, const void* in, void* out) {
  return execute(handle, Entry::Interleaved, {in, out});
}

[[gnu::noinline]] spfft_status execute_small(const spfft_plan* handle, const void* in, void* out) {
  handle->plan.execute_small(in, out);
  return SPFFT_OK;
}

[[gnu::noinline]] spfft_status execute_split(const spfft_plan* handle, const void* in_re, const void* in_im,
                                             void* out_re, void* out_im) {
  return execute(handle, Entry::Split, {in_re, out_re, in_im, out_im});
}

spfft_status execute_with(const spfft_plan* handle, Entry entry, Arrays arrays, void* workspace, std::size_t bytes) {
  if (const spfft_status status = check(handle, entry, arrays); status != SPFFT_OK) return status;
  if ((workspace == nullptr ? 0 : bytes) < spfft_workspace_size(handle))
    return bad("the workspace is NULL, or smaller than spfft_workspace_size");
  try {
    handle->plan.execute_with(arrays, workspace);
    return SPFFT_OK;
  } catch (...) {
    return set_error_from_exception();
  }
}

}  // namespace
}  // namespace spfft

spfft_status spfft_execute(const spfft_plan* plan, const void* in, void* out) {
  if (plan == nullptr || in == nullptr || out == nullptr) return spfft::execute_interleaved(plan, in, out);
  if (plan->bare_interleaved == nullptr)
    return plan->is_small_interleaved ? spfft::execute_small(plan, in, out) : spfft::execute_interleaved(plan, in, out);
  return static_cast<spfft_status>(plan->bare_interleaved(in, out, nullptr, nullptr, plan->plan.tables(), nullptr));
}

spfft_status spfft_execute_split(const spfft_plan* plan, const void* in_re, const void* in_im, void* out_re,
                                 void* out_im) {
  if (plan != nullptr && plan->bare_split != nullptr && in_re != nullptr && in_im != nullptr && out_re != nullptr &&
      out_im != nullptr) {
    return static_cast<spfft_status>(plan->bare_split(in_re, out_re, in_im, out_im, plan->plan.tables(), nullptr));
  }
  return spfft::execute_split(plan, in_re, in_im, out_re, out_im);
}

spfft_status spfft_execute_with(const spfft_plan* plan, const void* in, void* out, void* workspace, size_t bytes) {
  return spfft::execute_with(plan, spfft::Entry::Interleaved, {in, out}, workspace, bytes);
}

spfft_status spfft_execute_split_with(const spfft_plan* plan, const void* in_re, const void* in_im, void* out_re,
                                      void* out_im, void* workspace, size_t bytes) {
  return spfft::execute_with(plan, spfft::Entry::Split, {in_re, out_re, in_im, out_im}, workspace, bytes);
}
