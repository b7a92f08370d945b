// Settings that come as words, from the caller or from the environment.
#pragma once

#include "jit/host/cpu.hpp"

namespace spfft {

// `given` unless it is null or blank, else the variable; trimmed. Set-uid programs see no variables.
std::string setting(const char* given, const char* variable);

// Throws a Failure that lists the choices.
jit::Isa isa_named(std::string_view word);
// The same, for a target that the CPU must have. An empty word picks the best.
jit::Isa runnable_isa(std::string_view word, const jit::Cpu& cpu);

}  // namespace spfft
