#include "src/algorithms/staggered_rows.hpp"

namespace spfft {

void stagger_rows(Stage& first) {
  first.pass.target.indexing = jit::Indexing::EachLane;
  first.pass.target.lane = 0;
  first.indices.kind = IndexRule::Kind::StaggeredReversal;
}

void follow_staggered_rows(Stage& second) {
  second.pass.source.indexing = jit::Indexing::EachBlock;
  second.indices = {IndexRule::Kind::Trades, second.pass.loops.items[0].count,
                    jit::kStaggeredRows * second.pass.source.point};
}

}  // namespace spfft
