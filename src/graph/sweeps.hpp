// Cuts a problem into sweeps, one for each axis.
#pragma once

#include "src/graph/graph.hpp"

namespace spfft {

// What a sweep does to each line.
enum class LineWork : std::uint8_t { Copy, Complex, Real, RealToReal, Convolution };

// How one end of a sweep holds its elements.
enum class Elements : std::uint8_t { Real, Interleaved, Split };

struct AxisSweep {
  std::string name;
  LineWork work = LineWork::Copy;
  Dimension axis{};
  Sweep sweep{};  // with vectors along the line
  Elements source = Elements::Real;
  Elements target = Elements::Real;
  long double scale = 1;
};

struct SweepOrders {
  std::vector<std::vector<AxisSweep>> orders;  // each is one way to take the axes
  Count staging_scalars = 0;
};

SweepOrders sweep_orders(const Problem& problem);

}  // namespace spfft
