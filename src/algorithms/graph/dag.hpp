#pragma once

#include <vector>

namespace spfft {

enum class NodeId : int { Start = 0, Goal = 1 };
enum class EdgeId : int {};

using Path = std::vector<EdgeId>;

struct Arc {
  NodeId from{};
  NodeId to{};
  bool is_context = true;  // false for an edge that only records a choice, and runs no code
};

// A directed acyclic graph.
class Dag {
 public:
  NodeId add_node() {
    leaving_.emplace_back();
    return static_cast<NodeId>(leaving_.size() - 1);
  }
  EdgeId add_arc(const Arc& arc) {
    arcs_.push_back(arc);
    return leaving_[static_cast<std::size_t>(arc.from)].emplace_back(static_cast<EdgeId>(arcs_.size() - 1));
  }
  [[nodiscard]] const Arc& arc(EdgeId id) const { return arcs_[static_cast<std::size_t>(id)]; }
  [[nodiscard]] const Path& leaving(NodeId node) const { return leaving_[static_cast<std::size_t>(node)]; }
  [[nodiscard]] std::size_t node_count() const { return leaving_.size(); }

 private:
  std::vector<Arc> arcs_;
  std::vector<Path> leaving_{2};
};

}  // namespace spfft
