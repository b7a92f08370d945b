#pragma once

#include <spdlog/fmt/fmt.h>

#include <stdexcept>
#include <string>
#include <string_view>

namespace spfft {

enum class Fault : std::uint8_t { BadArgument, Unsupported, File };

// A failure whose message, for the user, names the cause and the remedy.
class Failure : public std::runtime_error {
 public:
  Failure(Fault fault, const std::string& message) : std::runtime_error(message), fault_(fault) {}
  [[nodiscard]] Fault fault() const { return fault_; }

 private:
  Fault fault_;
};

template <class... Arguments>
[[noreturn]] void refuse(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw Failure(Fault::BadArgument, fmt::format(format, std::forward<Arguments>(arguments)...));
}

// A user's text with control characters spelled out; and that in quotes, cut to a readable length.
std::string printable(std::string_view text);
std::string in_quotes(std::string_view text);

std::string_view trimmed(std::string_view text);
std::string lower_case(std::string_view text);

}  // namespace spfft
