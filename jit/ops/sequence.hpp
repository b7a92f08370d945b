// The sequences of numbers that tables are filled from. Element i of each is given here, with w = exp(-2 pi i / order);
// src/program/tables computes them.
#pragma once

#include <span>
#include <variant>

#include "jit/ir/loop_body.hpp"

namespace spfft::jit {

// w^(step i + start)
struct RootPowers {
  Count order = 1;
  Count step = 1;
  Count start = 0;
  bool operator==(const RootPowers&) const = default;
};

// w^(m l), where i = lanes b + l, and m is b with its bits reversed among so many blocks
struct LaneRoots {
  Count order = 1;
  Count blocks = 1;
  Count lanes = 1;
  bool operator==(const LaneRoots&) const = default;
};

// (1 - sqrt(-1) w^(i + 1)) / 2
struct UntanglingGains {
  Count order = 1;
  bool operator==(const UntanglingGains&) const = default;
};

// w^(step i i + 2 i column)
struct Chirp {
  Count order = 1;
  Count step = 1;
  bool operator==(const Chirp&) const = default;
};

// w^(g^(step i) column), for the smallest generator g modulo the prime
struct RaderTwiddles {
  Count order = 1;
  Count step = 1;
  Count prime = 2;
  bool operator==(const RaderTwiddles&) const = default;
};

// The spectrum, over `length`, of the conjugate chirp from 1 - inputs to outputs - 1
struct ChirpSpectrum {
  Count order = 1;
  Count length = 1;
  Count inputs = 1;
  Count outputs = 1;
  bool operator==(const ChirpSpectrum&) const = default;
};

// The spectrum of the prime's roots, in the order of a generator's powers; bin 0 is 1
struct RaderSpectrum {
  Count prime = 2;
  bool operator==(const RaderSpectrum&) const = default;
};

// The spectrum of the caller's convolution kernel
struct KernelSpectrum {
  Count length = 1;
  bool operator==(const KernelSpectrum&) const = default;
};

// The caller's weights: one for both parts of an element or, for reals that are taken in pairs, one for each part
struct WindowWeights {
  Count count = 1;
  Count per_element = 1;
  bool operator==(const WindowWeights&) const = default;
};

// Reals, two to an element, that an algorithm writes itself, from parameters of its own
struct ListedReals {
  void (*write)(const ListedReals& self, std::span<double> reals) = nullptr;
  std::array<int, 4> parameters{};
  bool operator==(const ListedReals&) const = default;
};

using Sequence = std::variant<RootPowers, LaneRoots, UntanglingGains, Chirp, RaderTwiddles, ChirpSpectrum,
                              RaderSpectrum, KernelSpectrum, WindowWeights, ListedReals>;

// Whether it comes from the caller, so that each plan has its own table of it.
inline bool is_callers(const Sequence& sequence) {
  return std::holds_alternative<KernelSpectrum>(sequence) || std::holds_alternative<WindowWeights>(sequence);
}

}  // namespace spfft::jit
