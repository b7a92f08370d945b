// FFTW's wisdom functions, over our own wisdom. Importing anything else, FFTW's included, returns 0.
#include <spfft.h>

#include <cstdio>
#include <cstring>
#include <memory>
#include <new>
#include <string>

#include "jit/os/files.hpp"
#include "src/interfaces/fftw/functions.hpp"
#include "src/interfaces/fftw/real_fftw.hpp"
#include "src/interfaces/fftw/roomy_stack.hpp"
#include "src/interfaces/fftw/serial_plan.hpp"

using namespace spfft::fftw;

namespace {

// Programs keep both precisions' wisdom in one stream, so an import must know where to stop.
constexpr std::string_view kEnd = "# end\n";
constexpr std::string_view kOurs = sizeof(Real) == 4 ? ",float" : ",double";
constexpr std::string_view kOther = sizeof(Real) == 4 ? ",double" : ",float";
// Which tell the precision of wisdom that has no entries. spfft_wisdom_rewrite_file writes them too.
constexpr std::string_view kOurMark = sizeof(Real) == 4 ? "# precision float" : "# precision double";
constexpr std::string_view kOtherMark = sizeof(Real) == 4 ? "# precision double" : "# precision float";
constexpr std::size_t kMostBytes = (std::size_t{64} << 20) + 1;

// Empty if memory runs out.
std::string wisdom_without(std::string_view precision) noexcept try {
  std::string all;
  for (std::size_t length = spfft_wisdom_export(nullptr, 0); length > all.size();
       length = spfft_wisdom_export(all.data(), all.size() + 1)) {
    all.resize(length);
  }
  std::string text;
  for (std::string_view rest = all.c_str(); !rest.empty();) {
    const std::string_view line = rest.substr(0, std::min(rest.find('\n'), rest.size() - 1) + 1);
    if (line.find(precision) == std::string_view::npos) text += line;
    rest.remove_prefix(line.size());
  }
  return text.append(precision == kOther ? kOurMark : kOtherMark).append("\n").append(kEnd);
} catch (const std::bad_alloc&) {
  return {};
}

// FFTW takes no empty text, nor the other precision's.
bool is_for_us(std::string text) {
  std::erase(text, '\0');  // which makes ASCII of UTF-16
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  const bool is_blank = text.find_first_not_of(" \t\r\n\v\f\xEF\xBB\xBF\xFE\xFF") == std::string::npos;
  return !is_blank && (has(kOurs) || has(kOurMark) || !(has(kOther) || has(kOtherMark)));
}

int import_any(std::string_view text) {
  return on_roomy_stack([&] { return spfft_wisdom_import(text.data(), text.size()) == SPFFT_OK ? 1 : 0; });
}

int import_text(std::string_view text) noexcept try {
  return is_for_us(std::string(text)) ? import_any(text) : 0;
} catch (const std::bad_alloc&) {
  return 0;
}

int import_stream(std::FILE* file) {
  return file == nullptr
             ? 0
             : FFTW_NAME(import_wisdom)([](void* stream) { return std::getc(static_cast<std::FILE*>(stream)); }, file);
}

}  // namespace

FFTW_API void FFTW_NAME(forget_wisdom)() {
  const std::string kept = wisdom_without(kOurs);
  spfft_wisdom_forget();
  forget_estimates();
  import_any(kept);
}

FFTW_API void FFTW_NAME(export_wisdom)(void (*write)(char, void*), void* user) {
  for (const char letter : wisdom_without(kOther)) write(letter, user);
}
FFTW_API void FFTW_NAME(export_wisdom_to_file)(std::FILE* file) {
  RETURN_TO_REAL_FFTW(export_wisdom_to_file, file);
  std::fputs(wisdom_without(kOther).c_str(), file);
}
FFTW_API char* FFTW_NAME(export_wisdom_to_string)() { return strdup(wisdom_without(kOther).c_str()); }
FFTW_API int FFTW_NAME(export_wisdom_to_filename)(const char* name) try {
  if (name != nullptr && spfft::os::names_stream(name))
    return spfft::os::write_to_stream(name, wisdom_without(kOther)) ? 1 : 0;
  return on_roomy_stack(
      [&] { return spfft_wisdom_rewrite_file(name, sizeof(Real) == 8 ? SPFFT_DOUBLE : 0) == SPFFT_OK ? 1 : 0; });
} catch (const std::exception&) {
  return 0;
}

FFTW_API int FFTW_NAME(import_wisdom)(int (*read)(void*), void* user) try {
  std::string text;
  // FFTW's own wisdom opens with a parenthesis.
  while (!text.ends_with(kEnd) && !text.starts_with('(') && text.size() < kMostBytes) {
    const int letter = read(user);
    if (letter == EOF) break;
    text += static_cast<char>(letter);
  }
  return import_text(text);
} catch (const std::bad_alloc&) {
  return 0;
}
FFTW_API int FFTW_NAME(import_wisdom_from_file)(std::FILE* file) {
  RETURN_TO_REAL_FFTW(import_wisdom_from_file, file);
  return import_stream(file);
}
FFTW_API int FFTW_NAME(import_wisdom_from_string)(const char* text) {
  const std::string_view whole = text == nullptr ? "" : text;
  return import_text(whole.substr(0, whole.find(kEnd)));
}
FFTW_API int FFTW_NAME(import_wisdom_from_filename)(const char* name) try {
  if (name == nullptr) return 0;
  if (!spfft::os::names_stream(name)) return import_text(spfft::os::read_file(name, kMostBytes).value_or(""));
  const auto close = [](std::FILE* file) { std::fclose(file); };
  return import_stream(std::unique_ptr<std::FILE, decltype(close)>(std::fopen(name, "r"), close).get());
} catch (const std::exception&) {
  return 0;
}
FFTW_API int FFTW_NAME(import_system_wisdom)() {
  return FFTW_NAME(import_wisdom_from_filename)(sizeof(Real) == 4 ? "/etc/fftw/wisdomf" : "/etc/fftw/wisdom");
}
