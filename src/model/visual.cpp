#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/algebra.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/shapes/operators.hpp>
#include <nwbstim/shapes/pulses.hpp>
#include <nwbstim/text.hpp>
#include <nwbstim/visual.hpp>
#include <set>

namespace nwbstim {
namespace {

void add_to_timeline(std::vector<Component> members, const Shown* group, std::vector<Shown>& list) {
  std::erase_if(members, [](const Component& member) { return !is_visual(member); });
  std::ranges::stable_sort(members, {},
                           [](const Component& member) { return member.number("layer"); });
  for (const auto& member : members) {
    const double origin = group == nullptr ? 0 : group->start;
    Shown shown{member, member.name(), origin + member.start_time(), origin + member.end_time(), 0};
    if (group != nullptr) {
      shown = {member, group->path + "/" + shown.path, shown.start, std::min(shown.end, group->end),
               group->depth + 1};
    }
    list.push_back(shown);
    add_to_timeline(member.components(), &shown, list);
  }
}

/// The stored value of each numeric parameter, and of each element of a short array.
std::vector<std::pair<std::string, double>> drivable_values(const Component& stimulus) {
  std::vector<std::pair<std::string, double>> values;
  for (const auto& [name, value] : stimulus.parameters()) {
    if (const auto number = as_number(value)) {
      values.emplace_back(name, *number);
    } else if (const auto* array = std::get_if<std::vector<double>>(&value)) {
      for (std::size_t i = 0; i < std::min<std::size_t>(array->size(), 16); ++i) {
        values.emplace_back(fmt::format("{}[{}]", name, i), (*array)[i]);
      }
    }
  }
  // An imported stimulus may drive a parameter that its type does not have.
  for (const auto& child : stimulus.components()) {
    if (!is_visual(child) &&
        std::ranges::count(values, child.name(), &decltype(values)::value_type::first) == 0) {
      values.emplace_back(child.name(), 0);
    }
  }
  return values;
}

}  // namespace

bool is_visual(const Component& component) {
  return component.type().is_a("VisualStimulusComponent");
}

std::vector<Shown> timeline(const VisualProtocol& protocol) {
  std::vector<Shown> list;
  add_to_timeline(protocol.stimuli.components(), nullptr, list);
  return list;
}

Stimulus time_course(const Shown& shown, std::string_view parameter) {
  const auto values = drivable_values(shown.stimulus);
  const auto stored = std::ranges::find(values, parameter, &decltype(values)::value_type::first);
  if (stored == values.end()) {
    throw CheckError(fmt::format("\"{}\" has no numeric parameter \"{}\"", shown.path, parameter));
  }
  Stimulus course = Offset{.name = "stored value", .amplitude = stored->second};
  for (const auto& child : shown.stimulus.components()) {
    if (child.name() == parameter && !is_visual(child)) {
      course = course + child;
    }
  }
  const Field* field = shown.stimulus.type().field(driven_field(parameter));
  const std::string unit = field != nullptr ? parse_unit(field->unit).name : "";
  if (shown.end <= shown.start) {
    return Stimulus(std::vector<Component>{}, unit);
  }
  const Component on =
      SquarePulse{.name = "shown", .duration = shown.end - shown.start, .amplitude = 1};
  return Stimulus({Component(Product{.name = shown.path,
                                     .start_time = shown.start,
                                     .components = {as_component(course), on}})},
                  unit);
}

Stimulus time_course(const VisualProtocol& protocol, std::string_view name) {
  const auto slash = name.rfind('/');
  const bool qualified = slash != std::string_view::npos;
  const std::string_view parameter = qualified ? name.substr(slash + 1) : name;
  std::vector<Shown> having;
  std::set<std::string> known;
  for (const Shown& shown : timeline(protocol)) {
    if (qualified && shown.path != name.substr(0, slash) &&
        shown.stimulus.name() != name.substr(0, slash)) {
      continue;
    }
    for (const auto& [candidate, value] : drivable_values(shown.stimulus)) {
      known.insert(candidate);
      if (candidate == parameter) {
        having.push_back(shown);
      }
    }
  }
  if (having.empty()) {
    throw CheckError(fmt::format("no stimulus of \"{}\" has the parameter \"{}\"; {}",
                                 protocol.name, name,
                                 suggest(parameter, {known.begin(), known.end()})));
  }
  std::ranges::stable_sort(having, {}, &Shown::start);
  std::vector<Component> parts;
  std::string unit;
  for (std::size_t i = 0; i < having.size(); ++i) {
    if (i > 0 && having[i].start < having[i - 1].end - time_slack) {
      throw CheckError(fmt::format(
          "\"{0}\" and \"{1}\" are on at once, and both have \"{2}\"; name one, as in \"{1}/{2}\"",
          having[i - 1].path, having[i].path, parameter));
    }
    const Stimulus part = time_course(having[i], parameter);
    parts.insert(parts.end(), part.components().begin(), part.components().end());
    unit = unit.empty() ? part.unit() : unit;
  }
  return Stimulus(std::move(parts), unit);
}

}  // namespace nwbstim
