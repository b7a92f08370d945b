// Linked into each test program that holds the generator.
#include "jit/ir/verify.hpp"

namespace {

[[maybe_unused]] const bool kVerifies = (spfft::jit::verify_every_plan(), true);

}  // namespace
