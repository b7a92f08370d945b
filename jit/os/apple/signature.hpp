// The entitlements of a program are text in its code signature, which the loader maps with it. Reading them there needs
// neither a framework, which a forked child must not load, nor a private call.
#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

namespace spfft::os {

// `image` is the header of a loaded 64-bit Mach-O file. The offsets are those of <mach-o/loader.h>.
inline std::string_view signature_of(const void* image) {
  constexpr std::uint32_t kSegment = 0x19;
  constexpr std::uint32_t kSignature = 0x1D;
  const auto field = [](const char* record, int offset, auto value) {
    std::memcpy(&value, record + offset, sizeof value);
    return value;
  };
  const auto word = [&](const char* record, int offset) { return field(record, offset, std::uint32_t{}); };
  const auto wide = [&](const char* record, int offset) { return field(record, offset, std::uint64_t{}); };
  const char* const header = static_cast<const char*>(image);
  const char* code = nullptr;
  const char* links = nullptr;
  const char* signature = nullptr;
  const char* command = header + 32;
  for (std::uint32_t left = word(header, 16); left > 0; --left, command += word(command, 4)) {
    const auto is_segment = [&](const char* name) {
      return word(command, 0) == kSegment && std::strncmp(command + 8, name, 16) == 0;
    };
    if (is_segment("__TEXT")) code = command;
    if (is_segment("__LINKEDIT")) links = command;
    if (word(command, 0) == kSignature) signature = command;
  }
  if (code == nullptr || links == nullptr || signature == nullptr) return {};
  const std::uint64_t start = word(signature, 8) - wide(links, 40);  // within the segment
  const std::uint32_t bytes = word(signature, 12);
  if (start > wide(links, 32) || bytes > wide(links, 32) - start) return {};
  return {header + (wide(links, 24) - wide(code, 24)) + start, bytes};
}

inline bool signature_mentions(const void* image, std::string_view entitlement) {
  return signature_of(image).find(entitlement) != std::string_view::npos;
}

// An entitlement can also be listed as false.
inline bool signature_grants(const void* image, std::string_view entitlement) {
  constexpr std::string_view kEndOfKey = "</key>";
  const std::string_view signature = signature_of(image);
  const std::size_t key = signature.find(std::string(entitlement).append(kEndOfKey));
  if (key == std::string_view::npos) return false;
  const std::size_t value = signature.find('<', key + entitlement.size() + kEndOfKey.size());
  return value != std::string_view::npos && signature.substr(value).starts_with("<true");
}

}  // namespace spfft::os
