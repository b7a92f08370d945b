#include "src/jobs/common/subplan.hpp"

namespace spfft {
namespace {

constexpr Count kMostBurstBytes = 512;        // which cost less than code of their own
constexpr Count kMostAheadBytes = 128 << 10;  // or they would push the data in hand out of the second cache

Request with_lookahead(Request request, Count bytes) {
  request.options.lookahead_bytes = bytes > kMostBurstBytes ? jit::round_up(bytes, jit::kCacheLineBytes) : 0;
  return request;
}

}  // namespace

Subplan::Subplan(const Request& request, Count ahead_bytes, const Log& log)
    : ahead_bytes_(ahead_bytes <= kMostAheadBytes ? ahead_bytes : 0),
      cached_(with_lookahead(request, ahead_bytes_), log) {}

}  // namespace spfft
