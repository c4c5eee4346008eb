#include "report/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/family.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "protocol/family.hpp"
#include "report/aligned.hpp"
#include "support/overloaded.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

/// All of a few items, or the first and the last of many.
template <class Items, class Format>
std::string listed(const Items& items, const Format& format) {
  constexpr std::size_t most = 6;
  if (items.size() <= most) {
    return joined(items, ", ", format);
  }
  return fmt::format("{}, … {} ({} values)", joined(std::span(items).first(most / 2), ", ", format),
                     format(items.back()), items.size());
}

std::string value_text(const Value& value, const std::string& unit) {
  const auto number = [&](double x) { return format_quantity(x, unit, 7); };
  return std::visit(Overloaded{number, [](std::uint64_t count) { return std::to_string(count); },
                               [](const std::string& text) { return text; },
                               [&](const std::vector<double>& array) {
                                 return "[" + listed(array, number) + "]";
                               }},
                    value);
}

std::string values_text(const std::vector<Value>& values, const std::string& unit) {
  const Variation variation = variation_of(values);
  const auto one = [&](const Value& value) { return value_text(value, unit); };
  switch (variation.kind) {
    case Variation::Kind::constant:
      return one(values.front());
    case Variation::Kind::step:
      return fmt::format("{} to {} in steps of {}", one(values.front()), one(values.back()),
                         one(variation.change));
    case Variation::Kind::factor:
      return fmt::format("{} to {} by a factor of {}", one(values.front()), one(values.back()),
                         value_text(variation.change, ""));
    case Variation::Kind::values:
      break;
  }
  return "{" + listed(values, one) + "}";
}

struct TreeWriter {
  std::span<const Stimulus> family;
  std::vector<std::vector<std::string>> rows{};
  std::vector<std::string> varying{};

  std::string parameter(const Counterparts& components, const std::string& name,
                        const std::string& unit, bool stored) {
    const std::vector<Value> values = values_of(components, name);
    if (stored && variation_of(values).kind != Variation::Kind::constant) {
      varying.push_back(fmt::format("{} of \"{}\"", name, components.front()->name()));
    }
    return values_text(values, unit);
  }

  /// ", level -60 mV", where each sweep has a holding level.
  [[nodiscard]] std::string levels(const Counterparts& components, const std::string& unit) const {
    std::vector<Parameters> by_sweep;
    for (std::size_t k = 0; k < components.size(); ++k) {
      by_sweep.push_back(absolute_levels(*components[k], family[k]));
      if (by_sweep.back().empty()) {
        return "";
      }
    }
    std::string text;
    for (std::size_t i = 0; i < by_sweep.front().size(); ++i) {
      std::vector<Value> values;
      std::ranges::transform(by_sweep, std::back_inserter(values),
                             [&](const Parameters& sweep) { return sweep[i].value; });
      text += fmt::format(", {} {}", by_sweep.front()[i].name, values_text(values, unit));
    }
    return text;
  }

  std::string parameters(const Counterparts& components, const std::string& unit) {
    const Component& first = *components.front();
    std::string text;
    const auto add = [&](const std::string& name, bool stored) {
      text +=
          fmt::format("{}{} {}", text.empty() || text.back() == '(' ? "" : ", ", name,
                      parameter(components, name, first.type().field(name)->unit_in(unit), stored));
    };
    for (const auto& stored : first.parameters()) {
      // An imported stimulus' log entry is long, and says nothing new unless its class is unknown.
      const bool repeats_log =
          stored.name == "source_parameters" && first.type().field("source_class") == nullptr;
      if (!repeats_log && !is_implied(components, stored.name)) {
        add(stored.name, true);
      }
    }
    if (const std::string absolute = levels(components, unit);
        !first.derived().empty() || !absolute.empty()) {
      text += " (";
      std::ranges::for_each(first.derived(),
                            [&](const Parameter& derived) { add(derived.name, false); });
      text += absolute.substr(first.derived().empty() ? 2 : 0) + ")";
    }
    if (std::holds_alternative<formula::Unknown>(first.formula()) && !is_visual(first)) {
      text += " (cannot be rendered)";
    }
    if (!first.role().empty()) {
      text += "  [" + first.role() + "]";
    }
    return first.description().empty() ? text : text + "  # " + first.description();
  }

  void add(const std::vector<Counterparts>& list, const std::string& unit,
           const std::string& indent, const Component* parent) {
    for (const Counterparts& components : list) {
      const Component& first = *components.front();
      const bool last = &components == &list.back();
      const std::string own_unit = parent != nullptr ? parent->unit_of(first, unit) : unit;
      rows.push_back(
          {indent + (last ? "└─ " : "├─ ") + first.name(), first.type().name,
           "at " + parameter(components, "start_time", std::string(units::seconds), true),
           parameters(components, own_unit)});
      add(children_of(components), own_unit, indent + (last ? "   " : "│  "), &first);
    }
  }
};

}  // namespace

std::string component_tree(std::span<const Stimulus> family, const std::string& unit) {
  std::vector<const std::vector<Component>*> lists;
  std::ranges::transform(family, std::back_inserter(lists),
                         [](const Stimulus& stimulus) { return &stimulus.components(); });
  TreeWriter writer{family};
  writer.add(counterparts(lists), unit, "  ", nullptr);
  const std::string varying =
      listed(writer.varying, [](const std::string& name) { return printable(name); });
  return (varying.empty() ? "" : "  varies: " + varying + "\n") + aligned(writer.rows);
}

}  // namespace nwbstim
