#include "src/algorithms/graph/path_text.hpp"

#include <set>

#include "src/problem/error.hpp"

namespace spfft {
namespace {

// Takes the paper's notations too: "R4,R8", "R4 + F8" and arrows.
std::size_t separator_length(std::string_view text) {
  for (const std::string_view separator : {" ", "\t", "\r", "\n", ",", "+", "->", "\xE2\x86\x92"}) {
    if (text.starts_with(separator)) return separator.size();
  }
  return 0;
}

std::string canonical(std::string_view word) {
  std::string name = lower_case(word);
  const bool is_pass = name.size() > 1 && name[1] >= '0' && name[1] <= '9';
  if (is_pass && std::string_view("rfp").find(name[0]) != std::string_view::npos) name[0] += 'A' - 'a';
  return name;
}

class Walk {
 public:
  Walk(const Graph& graph, const std::vector<std::string>& names) : graph_(graph), names_(names) {}

  bool from(NodeId node) {
    const std::size_t taken = path.size();
    matched = std::max(matched, taken);
    if (taken == names_.size() || !tried_.emplace(node, taken).second)
      return taken == names_.size() && node == NodeId::Goal;
    for (const EdgeId edge : graph_.dag.leaving(node)) {
      if (graph_.edge(edge).name != names_[taken]) continue;
      path.push_back(edge);
      if (from(graph_.dag.arc(edge).to)) return true;
      path.pop_back();
    }
    return false;
  }

  Path path;
  std::size_t matched = 0;

 private:
  const Graph& graph_;
  const std::vector<std::string>& names_;
  std::set<std::pair<NodeId, std::size_t>> tried_;
};

}  // namespace

std::string path_text(const Graph& graph, const Path& path) {
  std::string text(graph.engine.generates() || graph.engine.isa == Isa::Portable ? "" : kPreassembledWord);
  for (const EdgeId edge : path) text.append(text.empty() ? "" : " ").append(graph.edge(edge).name);
  return text;
}

std::vector<std::string> split_path(std::string_view text) {
  if (text.size() > kMaxPathBytes) refuse("the path is past the limit of {} bytes", kMaxPathBytes);
  if (const std::size_t key = text.find("path="); key != std::string_view::npos) {
    text = text.substr(key + 5);
    text = text.substr(0, text.find(" ("));
  }
  std::vector<std::string> names;
  bool inside = false;
  while (!text.empty()) {
    std::size_t length = separator_length(text);
    if (text[0] == '[' || text[0] == ']') {
      if (inside == (text[0] == '[')) refuse("the path has a stray '{}'", text[0]);
      inside = !inside;
      (inside ? names.emplace_back() : names.back()) += text[length++];
    } else if (length == 0) {
      while (length < text.size() && separator_length(text.substr(length)) == 0 && text[length] != '[' &&
             text[length] != ']')
        ++length;
      if (inside && names.back() != "[") names.back() += ' ';
      (inside ? names.back() : names.emplace_back()) += canonical(text.substr(0, length));
    }
    text.remove_prefix(length);
  }
  if (inside) refuse("the path has a '[' that is never closed");
  return names;
}

std::vector<std::string> unrolled_names(std::string_view name) {
  return name.starts_with('[') ? split_path(name.substr(1, name.size() - 2)) : std::vector<std::string>{};
}

std::optional<Path> find_path(const Graph& graph, const std::vector<std::string>& names, std::size_t& matched) {
  Walk walk(graph, names);
  const bool found = walk.from(NodeId::Start);
  matched = walk.matched;
  return found ? std::optional(walk.path) : std::nullopt;
}

}  // namespace spfft
