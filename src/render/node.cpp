#include "render/node.hpp"

#include <fmt/format.h>

#include <bit>

namespace nwbstim {
namespace {

std::vector<std::pair<double, double>> chains_of(const formula::Segments& segments) {
  const auto& pattern = segments.pattern;
  std::vector<std::pair<double, double>> chains;
  if (std::ranges::none_of(pattern, &formula::Segment::joined)) {
    return chains;
  }
  chains.resize(pattern.size());
  double edge = -formula::forever;
  for (std::size_t i = 0; i < pattern.size(); ++i) {
    edge = pattern[i].joined ? edge : pattern[i].begin;
    chains[i].first = edge;
  }
  edge = pattern.front().joined ? formula::forever : pattern.back().end;
  for (std::size_t i = pattern.size(); i-- > 0;) {
    chains[i].second = edge;
    if (!pattern[i].joined && i > 0) {
      edge = pattern[i - 1].end;
    }
  }
  return chains;
}

/// A lab's subtype of an operator means nothing without its recipe or the children that it gave.
bool lacks_expansion(const Component& component) {
  const ComponentType& type = component.type();
  return type.holds_components && type.parent->define != nullptr && !type.expand &&
         component.components().empty();
}

void prepare_children(Node& node, const std::vector<Component>& components) {
  node.children.reserve(components.size());
  for (const auto& child : components) {
    node.children.emplace_back(child);
  }
  node.index = IntervalIndex(components);
  node.motif = Siblings::extent(components);
}

}  // namespace

IntervalIndex::IntervalIndex(const std::vector<Component>& components) {
  if (components.empty()) {
    return;
  }
  const std::size_t leaves = std::bit_ceil(components.size());
  tree_.assign(2 * leaves, {formula::forever, -formula::forever});
  for (std::size_t i = 0; i < components.size(); ++i) {
    tree_[leaves + i] = {components[i].begin_time(), components[i].end_time()};
  }
  for (std::size_t i = leaves - 1; i >= 1; --i) {
    tree_[i] = {std::min(tree_[2 * i].first, tree_[2 * i + 1].first),
                std::max(tree_[2 * i].second, tree_[2 * i + 1].second)};
  }
}

Node::Node(const Component& source)
    : component(source), formula(&source.formula()), start_time(source.start_time()) {
  const auto refuse = [&](std::string_view why) {
    throw CheckError(fmt::format("\"{}\" cannot be rendered: its type {} {}", source.name(),
                                 source.type().nwb_type, why));
  };
  if (std::holds_alternative<formula::Unknown>(*formula)) {
    refuse("has no waveform that this version of nwbstim knows");
  }
  if (lacks_expansion(source)) {
    refuse("was stored without the components that it stands for");
  }
  if (const auto* segments = std::get_if<formula::Segments>(formula)) {
    chains = chains_of(*segments);
  } else if (const auto* held = std::get_if<formula::Held>(formula)) {
    if (held->sample_rate == 0 && !std::holds_alternative<std::monostate>(held->colour)) {
      throw InputError(
          fmt::format("\"{}\" needs a sample_rate, since its values depend on it", source.name()));
    }
    values = values_of(*held);
  } else if (const auto* combination = std::get_if<formula::Combination>(formula);
             combination != nullptr && combination->events) {
    events = times_of(*combination->events);
  }
  prepare_children(*this, source.components());
}

Node::Node(const Stimulus& stimulus) {
  static const Formula plain_sum = formula::Combination{};
  formula = &plain_sum;
  prepare_children(*this, stimulus.components());
}

}  // namespace nwbstim
