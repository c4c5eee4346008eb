#include "report/tree.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/quantity.hpp>
#include <nwbstim/text.hpp>

#include "model/overloaded.hpp"

namespace nwbstim {
namespace {

std::size_t columns_of(std::string_view text) {
  return static_cast<std::size_t>(
      std::ranges::count_if(text, [](char byte) { return (byte & 0xC0) != 0x80; }));
}

/// All of a few items, or the first and the last of many.
template <class Items, class Format>
std::string listed(const Items& items, const Format& format) {
  constexpr std::size_t most = 6;
  std::string text;
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items.size() > most && i == most / 2) {
      return fmt::format("{}, … {} ({} values)", text, format(items.back()), items.size());
    }
    text += (i == 0 ? "" : ", ") + format(items[i]);
  }
  return text;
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
    if (!first.derived().empty()) {
      text += " (";
      std::ranges::for_each(first.derived(),
                            [&](const Parameter& derived) { add(derived.name, false); });
      text += ")";
    }
    if (std::holds_alternative<formula::Unknown>(first.formula()) && !is_visual(first)) {
      text += " (cannot be rendered)";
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

std::string aligned(const std::vector<std::vector<std::string>>& rows) {
  // One long cell is left to stick out, so that it does not push all other lines aside.
  constexpr std::size_t widest = 40;
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::size_t width = columns_of(printable(row[i]));
      widths[i] = width > widest ? widths[i] : std::max(widths[i], width);
    }
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) {
      const std::string cell = printable(row[i]);
      text += cell + std::string(2 + widths[i] - std::min(widths[i], columns_of(cell)), ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string component_tree(const std::vector<Counterparts>& components, const std::string& unit) {
  TreeWriter writer;
  writer.add(components, unit, "  ", nullptr);
  const std::string varying =
      listed(writer.varying, [](const std::string& name) { return printable(name); });
  return (varying.empty() ? "" : "  varies: " + varying + "\n") + aligned(writer.rows);
}

}  // namespace nwbstim
