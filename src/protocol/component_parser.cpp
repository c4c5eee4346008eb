#include "protocol/component_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/family.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/rounding.hpp>
#include <nwbstim/text.hpp>
#include <set>
#include <utility>

#include "model/levels.hpp"
#include "model/siblings.hpp"

namespace nwbstim {
namespace {

using BareNumber = ComponentParser::BareNumber;

void keep_larger(std::optional<BareNumber>& largest, std::optional<BareNumber> other,
                 double gain = 1) {
  if (other) {
    other->size *= std::abs(gain);
    if (!largest || other->size > largest->size) {
      largest = std::move(other);
    }
  }
}

bool is_component(const DocumentNode& node) {
  return node.kind == DocumentNode::Kind::map && entry_of(node, "type") != nullptr;
}

std::size_t values_in(const Component& component) {
  std::size_t values = 0;
  for (const auto& parameter : component.parameters()) {
    const auto* array = std::get_if<std::vector<double>>(&parameter.value);
    values += array != nullptr ? array->size() : 0;
  }
  return values;
}

}  // namespace

/// One entry of a list while it is read.
struct ComponentParser::Entry {
  const DocumentNode& node;
  const Domain& domain;
  std::string label{};  // "\"step\": ", to start its errors with
  Component::Draft draft{};
  std::optional<BareNumber> largest_bare{};
  std::optional<BareNumber> bare_slope{};
};

std::string type_key(const DocumentNode& entry) {
  const DocumentNode* type = entry_of(entry, "type");
  return type == nullptr ? "" : spelling_key(type->text);
}

ComponentParser::Parsed ComponentParser::parse_stimulus(const DocumentNode* holding,
                                                        const DocumentNode* list, Domain domain) {
  values_.varied = false;
  Parsed held = holding != nullptr ? parse_holding(*holding, domain) : Parsed{};
  if (list == nullptr) {
    return held;
  }
  // An offset in the list is a holding level too, so it is read before any `level`.
  std::vector<Component> offsets = held.components;
  for (const DocumentNode& node : list->items) {
    if (!domain.visual && type_key(node) == "offset") {
      offsets.push_back(parse_entry(node, domain).components.front());
    }
  }
  domain.holding_varies = values_.varied;
  domain.holding = 0;
  for (const Component& offset : offsets) {
    domain.holding = add_levels(*domain.holding, holding_level(offset).value_or(0));
  }
  Parsed all = parse_list(*list, domain);
  all.components.insert(all.components.begin(), held.components.begin(), held.components.end());
  keep_larger(all.largest_bare, std::move(held.largest_bare));
  return all;
}

ComponentParser::Parsed ComponentParser::parse_holding(const DocumentNode& level,
                                                       const Domain& domain) {
  Entry entry{
      level,
      domain,
      "",
      {.type = find_type_("offset"), .name = "holding", .role = std::string(roles::holding)}};
  Field field = *entry.draft.type->field("amplitude");
  field.name = "holding";
  read_field(entry, level, field);
  entry.draft.parameters.back().name = "amplitude";
  Component component = build(entry);
  return {{std::move(component)}, std::move(entry.largest_bare)};
}

/// Stores each absolute level as the amplitude that it stands for.
void ComponentParser::read_levels(Entry& entry) {
  for (const auto& [level, amplitude] : level_fields(*entry.draft.type)) {
    const DocumentNode* node = entry_of(entry.node, level);
    if (node == nullptr) {
      continue;
    }
    const std::string_view rival =
        level == "final_level" && entry_of(entry.node, "slope") != nullptr ? "slope" : amplitude;
    if (entry_of(entry.node, rival) != nullptr) {
      values_.fail(*node,
                   fmt::format("{}give either {} or {}, not both", entry.label, level, rival));
    }
    if (!entry.domain.holding) {
      values_.fail(*node, fmt::format("{}{} is absolute, so it has no meaning in a product, a "
                                      "scaled sum or a recipe; give {}",
                                      entry.label, level, amplitude));
    }
    Field field = *entry.draft.type->field(amplitude);
    field.name = level;
    read_field(entry, *node, field);
    Parameter& read = entry.draft.parameters.back();
    read.name = amplitude;
    if (const auto value = as_number(read.value)) {
      read.value = add_levels(*value, -*entry.domain.holding);
    }
    values_.varied = values_.varied || entry.domain.holding_varies;
  }
}

ComponentParser::Parsed ComponentParser::parse_list(const DocumentNode& list, const Domain& domain,
                                                    bool in_sequence) {
  if (list.kind != DocumentNode::Kind::list && list.kind != DocumentNode::Kind::null) {
    values_.fail(list, "components must be a list, with \"- \" before each");
  }
  Parsed all;
  std::set<std::string> names;
  double cursor = 0;
  for (const auto& node : list.items) {
    if (const DocumentNode* when = values_.compute ? entry_of(node, "when") : nullptr;
        when != nullptr && values_.number(*when, "", "when") == 0) {
      continue;
    }
    if (!std::isfinite(cursor)) {
      values_.fail(node,
                   "nothing in a sequence can follow a component without end, such as an offset");
    }
    if (type_key(node) == "pause" && !domain.visual) {
      if (!in_sequence) {
        values_.fail(
            node,
            "a pause belongs in a sequence; elsewhere, give the next component a later start_time");
      }
      cursor += pause_length(node);
      continue;
    }
    Parsed one = parse_entry(node, domain);
    Component& component = one.components.front();
    if (!component.name().empty() && !names.insert(component.name()).second) {
      const DocumentNode* name = entry_of(node, "name");
      values_.fail(name != nullptr ? *name : node,
                   fmt::format("two components are named \"{}\"", component.name()));
    }
    if (in_sequence) {
      component = component.with_start_time(round_decimal(cursor + component.start_time(), cursor));
      cursor = component.end_time();
    }
    all.bare_by_component.push_back(one.largest_bare);
    keep_larger(all.largest_bare, std::move(one.largest_bare));
    all.components.push_back(std::move(component));
  }
  return all;
}

double ComponentParser::pause_length(const DocumentNode& node) {
  const DocumentNode* duration = values_.entries(
      node, {"duration", "type", "name", "description", "when"}, "", "parameter of pause")[0];
  const double length =
      duration == nullptr ? -1 : values_.number(*duration, units::seconds, "pause: duration");
  if (!(length >= 0)) {
    values_.fail(duration != nullptr ? *duration : node, "a pause needs a duration of 0 or more");
  }
  return length;
}

ComponentParser::Parsed ComponentParser::parse_entry(const DocumentNode& node,
                                                     const Domain& domain) {
  const auto known = same_in_every_sweep_.find(&node);
  const bool varied_before = std::exchange(values_.varied, false);
  const std::size_t built_before = built_;
  Parsed parsed =
      known != same_in_every_sweep_.end() ? known->second : parse_component(node, domain);
  if (!values_.varied && values_.sweeps > 1) {
    same_in_every_sweep_.emplace(&node, parsed);
  }
  values_.varied = values_.varied || varied_before;
  // An array costs about as much memory as a component for each hundred of its values.
  built_ = std::max(built_, built_before + Siblings::size(parsed.components).components) +
           values_in(parsed.components.front()) / 100;
  if (built_ > limits::protocol_components) {
    values_.fail(node,
                 fmt::format("over all its sweeps, the protocol passes the limit of {} components",
                             limits::protocol_components));
  }
  return parsed;
}

ComponentParser::Parsed ComponentParser::parse_component(const DocumentNode& node,
                                                         const Domain& domain) {
  if (!is_component(node)) {
    values_.fail(
        node, "a component needs a type, as in \"type: square_pulse\"; `nwbstim types` lists them");
  }
  const DocumentNode& type_node = *entry_of(node, "type");
  const bool is_sequence = type_key(node) == "sequence";
  Entry entry{node, domain};
  Component::Draft& draft = entry.draft;
  try {
    draft.type = find_type_(!is_sequence ? type_node.text : domain.visual ? "visual_group" : "sum");
  } catch (const InputError& error) {
    values_.fail(type_node,
                 std::string(error.what()) + " (a lab's own types are given with `types`)");
  }
  const ComponentType& type = *draft.type;
  if (!domain.visual && type.is_a("VisualStimulusComponent")) {
    values_.fail(type_node, type.name +
                                " is a visual stimulus; its protocol needs \"display\" in place of "
                                "\"clamp\" or \"unit\"");
  }
  if (const DocumentNode* name = entry_of(node, "name")) {
    draft.name = values_.text(*name, "name");
  }
  entry.label = fmt::format("\"{}\": ", draft.name.empty() ? type.name : draft.name);

  std::vector<const Field*> fields;
  std::vector<std::string> keys;
  for (const auto* list : {&type.fields, &type.alternatives}) {
    for (const Field& field : *list) {
      fields.push_back(&field);
      keys.push_back(field.name);
    }
  }
  keys.insert(keys.end(), {"start_time", "description", "name", "type"});
  const bool takes_role = type.field("role") == nullptr;  // else it is a parameter of a lab's type
  if (takes_role) {
    keys.emplace_back("role");
  }
  if (type.holds_components) {
    keys.emplace_back("components");
  }
  for (const LevelField& field : level_fields(type)) {
    keys.emplace_back(field.level);
  }
  if (values_.compute) {
    keys.emplace_back("when");
  }
  const auto found = values_.entries(node, keys, entry.label, "parameter of " + type.name);
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (found[i] != nullptr) {
      read_field(entry, *found[i], *fields[i]);
    }
  }
  read_levels(entry);
  if (const DocumentNode* start = found[fields.size()]) {
    draft.start_time = values_.number(*start, units::seconds, entry.label + "start_time");
  }
  if (const DocumentNode* description = found[fields.size() + 1]) {
    draft.description = values_.text(*description, entry.label + "description");
  }
  if (const DocumentNode* role = takes_role ? entry_of(node, "role") : nullptr) {
    draft.role = values_.text(*role, entry.label + "role");
  }

  Parsed children;
  if (const DocumentNode* list = entry_of(node, "components")) {
    Domain inner = domain;
    inner.factor = inner.factor || type.is_a("ProductStimulusComponent");
    inner.visual = type.is_a("VisualStimulusComponent");
    if (!adds_children(type) || entry_of(node, "gain") != nullptr) {
      inner.holding.reset();
    }
    children = parse_list(*list, inner, is_sequence);
    draft.components.insert(draft.components.end(), children.components.begin(),
                            children.components.end());
  }
  Component component = build(entry);
  keep_larger(entry.largest_bare, bare_in_children(component, children));
  return {{std::move(component)}, std::move(entry.largest_bare)};
}

Component::Draft ComponentParser::with_fields(Component::Draft draft, const DocumentNode& map) {
  const Domain domain{draft.unit, "its unit"};
  Entry entry{map, domain,
              fmt::format("\"{}\": ", draft.name.empty() ? draft.type->name : draft.name),
              std::move(draft)};
  for (const auto& item : map.items) {
    if (item.key == "start_time") {
      entry.draft.start_time = values_.number(item, units::seconds, entry.label + item.key);
    } else if (const Field* field = entry.draft.type->field(item.key)) {
      read_field(entry, item, *field);
    } else {
      entry.draft.parameters.push_back({item.key, item.text});  // for Component to refuse
    }
  }
  return std::move(entry.draft);
}

/// Of the bare numbers among a component's children, the one that gives the largest waveform.
std::optional<BareNumber> ComponentParser::bare_in_children(const Component& parent,
                                                            const Parsed& children) {
  std::optional<BareNumber> largest;
  if (const Value* carrier = find(parent.parameters(), "unit_factor");
      carrier != nullptr && parent.type().is_a("ProductStimulusComponent")) {
    // The other factors are rightly bare. One without a name carries the unit only if it is first.
    const auto named =
        std::ranges::find(children.components, std::get<std::string>(*carrier), &Component::name);
    if (parent.unit().empty()) {
      largest = children.bare_by_component[named == children.components.end()
                                               ? 0
                                               : static_cast<std::size_t>(
                                                     named - children.components.begin())];
    }
  } else if (const auto* combination = std::get_if<formula::Combination>(&parent.formula())) {
    keep_larger(largest, children.largest_bare, combination->gain);
  }
  return largest;
}

void ComponentParser::read_field(Entry& entry, const DocumentNode& node, const Field& field) {
  const std::string label = entry.label + field.name;
  ValueReader::UnitCheck check = [&](const Quantity& quantity, const DocumentNode& at) {
    check_signal(entry, field, quantity, at);
  };
  if (!field.scales_with_series()) {
    check = values_.expecting(field.unit, label);
  }
  const bool can_be_driven = entry.draft.type->define == nullptr &&
                             entry.draft.type->holds_components && field.kind != FieldKind::text;
  entry.draft.parameters.push_back(
      {field.name, can_be_driven ? read_driven(entry, node, field, field.name, check)
                                 : values_.read(node, field.kind, label, check)});
}

/// Components in place of a number become a child that drives the parameter, which is then 0.
Value ComponentParser::read_driven(Entry& entry, const DocumentNode& node, const Field& field,
                                   const std::string& name, const ValueReader::UnitCheck& check) {
  const bool is_list = node.kind == DocumentNode::Kind::list;
  const bool whole_array = field.kind == FieldKind::array && name == field.name;
  if (whole_array && is_list) {
    std::vector<double> elements;
    for (const auto& item : node.items) {
      const auto element = as_number(
          read_driven(entry, item, field, fmt::format("{}[{}]", name, elements.size()), check));
      elements.push_back(element.value_or(std::nan("")));
    }
    return elements;
  }
  if (whole_array || !(is_component(node) ||
                       (is_list && !node.items.empty() && is_component(node.items.front())))) {
    return values_.read(node, name == field.name ? field.kind : FieldKind::number,
                        entry.label + name, check);
  }
  const Domain domain{field.unit, name};
  const Parsed parsed = is_list ? parse_list(node, domain) : parse_entry(node, domain);
  entry.draft.components.push_back(
      is_list
          ? Component({.type = find_type_("sum"), .name = name, .components = parsed.components})
          : parsed.components.front().with_name(name));
  return 0.0;
}

void ComponentParser::check_signal(Entry& entry, const Field& field, const Quantity& quantity,
                                   const DocumentNode& node) const {
  const bool per_second = field.unit == units::series_per_second;
  if (!quantity.unit) {
    if (!per_second &&
        (!entry.largest_bare || std::abs(quantity.value) > entry.largest_bare->size)) {
      entry.largest_bare = {&node, entry.label + field.name, std::abs(quantity.value)};
    } else if (per_second) {
      entry.bare_slope = {&node, entry.label + field.name, std::abs(quantity.value)};
    }
    return;
  }
  const Unit stated = per_second ? parse_unit(quantity.unit->symbol + "*s") : *quantity.unit;
  const Domain& domain = entry.domain;
  if (stated.symbol.empty() && (domain.factor || domain.unit == units::none)) {
    return;
  }
  const std::string& expected = domain.unit.empty() ? entry.draft.unit : domain.unit;
  if (!expected.empty() && stated.symbol != parse_unit(expected).symbol) {
    values_.fail(node,
                 fmt::format("{}{} is {}{}, but {} needs {}", entry.label, field.name, node.text,
                             stated.known ? "" : " (an unknown unit)",
                             domain.unit.empty() ? "its other amplitude" : domain.owner,
                             expected == units::none ? "a pure number" : field.unit_in(expected)));
  }
  entry.draft.unit = expected.empty() ? stated.name : expected;
}

Component ComponentParser::build(Entry& entry) const {
  const bool has_children = !entry.draft.components.empty();
  try {
    Component component(std::move(entry.draft));
    if (has_children && !follows_recipe(component)) {
      throw InputError("its components are not those that its parameters give; leave them out");
    }
    if (const Value* duration = find(component.parameters(), "duration")) {
      keep_larger(entry.largest_bare, entry.bare_slope, as_number(*duration).value_or(0));
    }
    return component;
  } catch (const ComponentError& error) {
    const Problem& problem = error.problems().front();
    const DocumentNode* at = entry_of(entry.node, problem.parameter);
    const std::string sweep =
        values_.varied ? fmt::format(" (in sweep {})", values_.sweep + 1) : "";
    values_.fail(at != nullptr ? *at : entry.node, entry.label + problem.message + sweep);
  } catch (const InputError& error) {
    values_.fail(entry.node, entry.label + error.what());
  }
}

}  // namespace nwbstim
