// Names for generated code in perf and gdb.
#pragma once

#include "src/program/engine/code.hpp"

namespace spfft {

struct Symbols {
  bool perf = false;
  bool gdb = false;
};

// Throws a Failure that lists the choices.
Symbols symbols_named(std::string_view word);

// Keeps code known to the debugger for as long as it lives.
struct DebuggerEntry;
using Announcement = std::shared_ptr<DebuggerEntry>;

Announcement announce(Code& code, const std::string& problem, Symbols symbols);

}  // namespace spfft
