// FFTW's wisdom functions, over our own wisdom. Importing anything else, FFTW's included, returns 0.
#include <spfft.h>

#include <cstdio>
#include <cstring>
#include <new>
#include <string>

#include "src/fftw/plan.hpp"
#include "src/fftw/real_fftw.hpp"

using namespace spfft::fftw;

namespace {

// Programs keep both precisions' wisdom in one stream, so an import must know where to stop.
constexpr std::string_view kEnd = "# end\n";
constexpr std::string_view kOurs = sizeof(Real) == 4 ? ",float" : ",double";
constexpr std::string_view kOther = sizeof(Real) == 4 ? ",double" : ",float";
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
  return text.append(kEnd);
} catch (const std::bad_alloc&) {
  return {};
}

int import_text(std::string_view text) {
  text = text.substr(0, text.find(kEnd));
  return !text.empty() && spfft_wisdom_import(text.data(), text.size()) == SPFFT_OK ? 1 : 0;
}

}  // namespace

FFTW_API void FFTW_NAME(forget_wisdom)() {
  const std::string kept = wisdom_without(kOurs);
  spfft_wisdom_forget();
  forget_estimates();
  import_text(kept);
}

FFTW_API void FFTW_NAME(export_wisdom)(void (*write)(char, void*), void* user) {
  for (const char letter : wisdom_without(kOther)) write(letter, user);
}
FFTW_API void FFTW_NAME(export_wisdom_to_file)(std::FILE* file) {
  RETURN_TO_REAL_FFTW(export_wisdom_to_file, file);
  std::fputs(wisdom_without(kOther).c_str(), file);
}
FFTW_API char* FFTW_NAME(export_wisdom_to_string)() { return strdup(wisdom_without(kOther).c_str()); }
FFTW_API int FFTW_NAME(export_wisdom_to_filename)(const char* name) {
  return spfft_wisdom_export_file(name) == SPFFT_OK ? 1 : 0;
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
  return file == nullptr
             ? 0
             : FFTW_NAME(import_wisdom)([](void* stream) { return std::getc(static_cast<std::FILE*>(stream)); }, file);
}
FFTW_API int FFTW_NAME(import_wisdom_from_string)(const char* text) { return import_text(text == nullptr ? "" : text); }
FFTW_API int FFTW_NAME(import_wisdom_from_filename)(const char* name) {
  return spfft_wisdom_import_file(name) == SPFFT_OK ? 1 : 0;
}
FFTW_API int FFTW_NAME(import_system_wisdom)() {
  return FFTW_NAME(import_wisdom_from_filename)(sizeof(Real) == 4 ? "/etc/fftw/wisdomf" : "/etc/fftw/wisdom");
}
