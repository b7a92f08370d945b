#include "src/process/environment.hpp"

#include <unistd.h>

#include <cstdlib>

#include "src/problem/error.hpp"

namespace spfft {
namespace {

const char* variable_value(const char* name) {
#ifdef __linux__
  return secure_getenv(name);
#else
  return issetugid() != 0 ? nullptr : std::getenv(name);
#endif
}

}  // namespace

std::string setting(const char* given, const char* variable) {
  if (given == nullptr || trimmed(given).empty()) given = variable_value(variable);
  return std::string(given == nullptr ? "" : trimmed(given));
}

jit::Isa isa_named(std::string_view word) {
  const std::string name = lower_case(trimmed(word));
  std::string choices;
  for (const jit::Isa isa : jit::kIsas) {
    if (name == jit::isa_name(isa)) return isa;
    choices.append(choices.empty() ? "" : isa == jit::kIsas.back() ? " and " : ", ").append(jit::isa_name(isa));
  }
  refuse("unknown target {} (SPFFT_ISA): the choices are {}", in_quotes(word), choices);
}

jit::Isa runnable_isa(std::string_view word, const jit::Cpu& cpu) {
  std::string choices;
  for (const jit::Isa isa : jit::kIsas) {
    if (!cpu.can_run(isa)) continue;
    if (word.empty() || isa == isa_named(word)) return isa;
    choices.append(choices.empty() ? "" : ", ").append(jit::isa_name(isa));
  }
  throw Failure(Fault::Unsupported,
                fmt::format("this CPU lacks the target {} (SPFFT_ISA): its choices are {}", in_quotes(word), choices));
}

}  // namespace spfft
