#include "src/planner/wisdom/format.hpp"

#include <algorithm>
#include <charconv>
#include <map>

#include "src/problem/error.hpp"

namespace spfft {
namespace {

constexpr std::string_view kWithin = "-in-";

void append_utf8(std::string& text, std::uint32_t code) {
  constexpr std::array<std::uint32_t, 4> kLeads{0, 0xC0, 0xE0, 0xF0};
  const std::uint32_t followers = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(kLeads[followers] | code >> (6 * followers));
  for (std::uint32_t left = followers; left-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * left)) & 0x3FU));
}

std::string as_utf8(std::string_view bytes) {
  if (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
  const bool marked = bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  // Wisdom begins in ASCII, so without a mark a zero byte tells UTF-16 and its order.
  if (!marked && (bytes.size() < 2 || (bytes[0] == 0) == (bytes[1] == 0))) return std::string(bytes);
  const std::size_t high = bytes[0] == '\xFE' || bytes[0] == 0 ? 0 : 1;
  const auto unit = [&](std::size_t at) {
    return std::uint32_t{static_cast<unsigned char>(bytes[at + high])} << 8U |
           static_cast<unsigned char>(bytes[at + 1 - high]);
  };
  std::string text;
  for (std::size_t at = marked ? 2 : 0; at + 1 < bytes.size(); at += 2) {
    std::uint32_t code = unit(at);
    if (code >> 10U == 0x36 && at + 3 < bytes.size() && unit(at + 2) >> 10U == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FFU) << 10U | (unit(at) & 0x3FFU));
    }
    append_utf8(text, code);
  }
  return text;
}

std::string take_word(std::string_view& text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \t"));
  text = trimmed(text.substr(word.size()));
  return lower_case(word);
}

std::optional<WisdomEntry> entry_of(std::string_view line) {
  if (line.starts_with('#')) return std::nullopt;
  WisdomEntry entry{take_word(line), take_word(line), take_word(line)};
  const std::string effort = take_word(line);
  if (effort.starts_with(effort_name(Effort::Patient))) entry.effort = Effort::Patient;
  if (const std::size_t at = effort.find(kWithin); at != std::string::npos) {
    std::chrono::microseconds::rep count = 0;
    std::from_chars(effort.data() + at + kWithin.size(), effort.data() + effort.size(), count);
    if (count > 0) entry.limit.emplace(count);
  }
  if (effort != entry.effort_text() || line.empty()) return std::nullopt;
  entry.path = line;
  return entry;
}

bool is_header(std::string_view line) {
  if (take_word(line) != "spfft-wisdom") return false;
  if (line == "1") return true;
  throw Failure(Fault::File,
                fmt::format("it is wisdom of format {}, and this release reads format 1", in_quotes(line)));
}

}  // namespace

std::string WisdomEntry::effort_text() const {
  return limit ? fmt::format("{}{}{}us", effort_name(effort), kWithin, limit->count())
               : std::string(effort_name(effort));
}

bool WisdomEntry::covers(const WisdomEntry& other) const {
  return effort >= other.effort && (!limit || (other.limit && *limit >= *other.limit)) && key() == other.key();
}

std::vector<WisdomLine> read_wisdom(std::string_view bytes) {
  if (bytes.size() > kMaxWisdomBytes) throw Failure(Fault::File, "it is past the limit of 64 MiB for wisdom");
  const std::string text = as_utf8(bytes);
  std::vector<WisdomLine> lines;
  bool headed = false;
  int number = 1;
  for (std::string_view rest = text; !rest.empty(); ++number) {
    const std::size_t length = std::min(rest.find_first_of("\r\n"), rest.size());
    std::string_view line = rest.substr(0, length);
    rest.remove_prefix(std::min(rest.size(), length + (rest.substr(length).starts_with("\r\n") ? 2 : 1)));
    if (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
    line = trimmed(line);
    if (line.empty()) continue;
    if (is_header(line)) {  // files may have been joined
      headed = true;
    } else if (headed || line.starts_with('#')) {
      lines.push_back({number, std::string(line), entry_of(line)});
    } else {
      lines.push_back({});
      break;
    }
  }
  if (!headed && !lines.empty())
    throw Failure(Fault::File, fmt::format("it is not spfft wisdom, which begins with \"{}\"", kWisdomHeader));
  return lines;
}

std::optional<std::vector<WisdomLine>> salvage_wisdom(std::string_view bytes) {
  if (bytes.size() > kMaxWisdomBytes) return std::nullopt;
  const std::string text = as_utf8(bytes);
  // A crash can leave a file cut short, or full of zeros.
  const std::string_view written = std::string_view(text).substr(0, text.find_last_not_of('\0') + 1);
  bool is_ours = kWisdomHeader.starts_with(trimmed(written));
  std::vector<WisdomLine> lines;
  for (std::string_view rest = written; !rest.empty();) {
    const std::string_view line = trimmed(rest.substr(0, rest.find_first_of("\r\n")));
    rest.remove_prefix(std::min(rest.find_first_of("\r\n"), rest.size() - 1) + 1);
    if (std::string_view format = line; take_word(format) == "spfft-wisdom") {
      if (!format.empty() && format != "1" && format.find_first_not_of("0123456789") == std::string_view::npos)
        return std::nullopt;
      is_ours = true;
    }
    const std::optional<WisdomEntry> entry = entry_of(line);
    if (entry && entry->problem.find(',') != std::string::npos) lines.push_back({0, std::string(line), entry});
  }
  return is_ours || !lines.empty() ? std::optional(lines) : std::nullopt;
}

std::string merged_wisdom(std::vector<WisdomLine> lines, std::span<const WisdomEntry> entries) {
  std::map<std::string, std::vector<std::size_t>> places;
  for (std::size_t at = 0; at < lines.size(); ++at) {
    if (const std::optional<WisdomEntry>& entry = lines[at].entry) places[entry->key()].push_back(at);
  }
  for (const WisdomEntry& entry : entries) {
    std::vector<std::size_t>& rivals = places[entry.key()];
    const auto is_better = [&](std::size_t at) {
      return lines[at].entry->covers(entry) && !entry.covers(*lines[at].entry);
    };
    if (std::any_of(rivals.begin(), rivals.end(), is_better)) continue;
    std::size_t place = lines.size();
    std::erase_if(rivals, [&](std::size_t at) {
      if (!entry.covers(*lines[at].entry)) return false;
      place = std::min(place, at);
      lines[at] = {};
      return true;
    });
    if (place == lines.size()) lines.emplace_back();
    lines[place] = {0, entry.text(), entry};
    rivals.push_back(place);
  }
  std::string text = std::string(kWisdomHeader) + '\n';
  for (const WisdomLine& line : lines) text.append(line.text).append(line.text.empty() ? "" : "\n");
  if (text.size() > kMaxWisdomBytes) throw Failure(Fault::File, "it would be past the limit of 64 MiB for wisdom");
  return text;
}

}  // namespace spfft
