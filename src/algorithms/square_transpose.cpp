// A square is transposed in place by transposing its two diagonal blocks and exchanging the other two:
//
//   [A B; C D]^T = [A^T C^T; B^T D^T].
//
// Unwound, that is one exchange of blocks for each power of two. Each goes through registers, a small square at a time.
#include "src/algorithms/algorithms.hpp"

namespace spfft {
namespace {

constexpr Count kStripLines = 4;

class Exchanges {
 public:
  Exchanges(const Line& line, const Transform& transform)
      : line_(line),
        transform_(transform),
        row_(transform.as<SquareTranspose>()->row),
        column_(transform.source.stride),
        element_scalars_(transform.source.parts == jit::Parts::Real ? 1 : 2) {}

  // `count` blocks under the diagonal, from row and column `start` on, with their mirror images.
  void add(Count start, Count columns, Count rows, Count count) {
    const Count most = line_.across() ? 4 : std::max<Count>(line_.lanes() / element_scalars_, 2);
    const Count side = std::min(rows, most);
    add_squares(start, columns, start + columns, side, rows / side, count);
    if (const Count rest = rows % side; rest != 0)
      add_squares(start, columns, start + columns + rows - rest, rest, 1, count);
  }

  std::vector<Stage> stages;

 private:
  void add_squares(Count first_column, Count columns, Count first_row, Count side, Count squares, Count blocks) {
    const Count line_elements = jit::kCacheLineBytes / jit::scalar_bytes(line_.precision()) / element_scalars_;
    const Count strip = line_.across() ? columns : std::min(columns, kStripLines * line_elements);
    View below = transform_.source;
    View above = transform_.target;
    below.at.offset += first_row * row_ + first_column * column_;
    above.at.offset += first_column * row_ + first_row * column_;
    below.stride = row_;
    above.stride = column_;
    jit::Pass pass{.radix = static_cast<int>(side),
                   .source = below.addressing(),
                   .target = above.addressing(),
                   .operations = {jit::Exchange{}}};
    const Offset diagonal = 2 * columns * (row_ + column_);
    pass.loops.push({blocks, diagonal, diagonal});
    pass.loops.push({columns / strip, strip * column_, strip * row_});
    pass.loops.push({squares, side * row_, side * column_});
    stages.push_back(line_.stage(pass, {strip, column_, row_}, below, above));
  }

  const Line& line_;
  const Transform& transform_;
  Offset row_;
  Offset column_;
  Count element_scalars_;
};

}  // namespace

void add_square_transpose(Line line, Between nodes, const Transform& transform) {
  if (!transform.as<SquareTranspose>() || line.unrolled()) return;
  const Count n = transform.n;
  Exchanges exchanges(line, transform);
  for (Count block = 1; block < n; block *= 2) {
    const Count rest = n % (2 * block);
    if (n >= 2 * block) exchanges.add(0, block, block, n / (2 * block));
    if (rest > block) exchanges.add(n - rest, block, rest - block, 1);
  }
  line.connect(nodes, {"swap", std::move(exchanges.stages)});
}

}  // namespace spfft
