#include "protocol/value_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/text.hpp>
#include <nwbstim/units.hpp>

#include "protocol/variation.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

bool is_digits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

/// In brackets, YAML cuts "2,5 ms" into "2" and "5 ms". A bare integer before a number with a unit
/// is that.
void refuse_split_decimals(const ValueReader& reader, const DocumentNode& list,
                           const std::string& label) {
  for (std::size_t i = 1; i < list.items.size(); ++i) {
    const DocumentNode& whole = list.items[i - 1];
    const DocumentNode& part = list.items[i];
    if (part.follows_comma && is_digits(whole.text.substr(whole.text.starts_with('-') ? 1 : 0)) &&
        is_digits(part.text.substr(0, 1)) &&
        part.text.find_first_not_of("0123456789.eE+-") != std::string::npos) {
      reader.fail(part, fmt::format("{}: \"{},{}\" may be one number or two; write a decimal "
                                    "point, or a space after the comma",
                                    label, whole.text, part.text));
    }
  }
}

}  // namespace

const DocumentNode* entry_of(const DocumentNode& map, std::string_view key) {
  const std::string wanted = spelling_key(key);
  const auto found = std::ranges::find_if(
      map.items, [&](const DocumentNode& item) { return spelling_key(item.key) == wanted; });
  return found == map.items.end() ? nullptr : &*found;
}

void ValueReader::fail(const DocumentNode& node, std::string_view message) const {
  throw InputError(source.empty() ? std::string(message)
                                  : fmt::format("{}:{}: {}", source, node.line, message));
}

std::vector<const DocumentNode*> ValueReader::entries(const DocumentNode& map,
                                                      const std::vector<std::string>& keys,
                                                      const std::string& label,
                                                      std::string_view what) const {
  if (map.kind != DocumentNode::Kind::map) {
    fail(map, fmt::format("{}expected lines of \"key: value\"", label));
  }
  std::vector<const DocumentNode*> found(keys.size());
  for (const auto& item : map.items) {
    auto key = std::ranges::find(keys, item.key);
    if (key == keys.end()) {
      key = std::ranges::find(keys, spelling_key(item.key), spelling_key);
    }
    if (key == keys.end() && item.kind == DocumentNode::Kind::null &&
        is_digits(item.key.substr(0, 1))) {
      fail(item, fmt::format(
                     "{}inside braces, a comma ends the value before \"{}\"; write a decimal point",
                     label, item.key));
    }
    if (key == keys.end()) {
      fail(item,
           fmt::format("{}\"{}\" is no {}; {}", label, item.key, what, suggest(item.key, keys)));
    }
    const DocumentNode*& place = found[static_cast<std::size_t>(key - keys.begin())];
    if (place != nullptr) {
      fail(item, fmt::format("{}\"{}\" is given twice", label, *key));
    }
    place = &item;
  }
  return found;
}

ValueReader::UnitCheck ValueReader::expecting(std::string unit, std::string label) const {
  return [this, unit = std::move(unit), label = std::move(label)](const Quantity& quantity,
                                                                  const DocumentNode& node) {
    const Unit expected = parse_unit(unit);
    if (quantity.unit && quantity.unit->symbol != expected.symbol) {
      fail(node, fmt::format("{} is {}{}, but must be {}", label, node.text,
                             quantity.unit->known ? "" : " (an unknown unit)",
                             expected.symbol.empty() ? "a pure number" : "in " + expected.name));
    }
  };
}

Value ValueReader::scalar(const DocumentNode& node, FieldKind kind, const std::string& label,
                          const UnitCheck& check) const {
  Quantity quantity;
  try {
    if (auto computed = compute ? compute(node.text, kind) : std::nullopt) {
      return std::move(*computed);
    }
    if (kind == FieldKind::text) {
      return node.text;
    }
    // A seed has more digits than a double holds.
    if (std::uint64_t count = 0; kind == FieldKind::count && is_digits(node.text)) {
      if (std::from_chars(node.text.data(), node.text.data() + node.text.size(), count).ec !=
          std::errc()) {
        throw InputError(node.text + " does not fit in 64 bits");
      }
      return count;
    }
    if (const std::string word = node.text.size() <= 5 ? lower_case(node.text) : "";
        word == "true" || word == "false") {
      quantity = {word == "true" ? 1.0 : 0.0, Unit{}};
    } else {
      quantity = parse_quantity(node.text);
    }
  } catch (const InputError& error) {
    fail(node, fmt::format("{}: {}", label, error.what()));
  }
  check(quantity, node);
  return quantity.value;
}

std::size_t ValueReader::range_length(const DocumentNode& range, const std::string& label) const {
  const DocumentNode* step = entry_of(range, "step");
  const DocumentNode* change = step != nullptr ? step : entry_of(range, "factor");
  if (change == nullptr) {
    fail(range, label + " needs a step to get from first to last: {first, last, step}");
  }
  std::optional<Unit> unit;
  const auto number = [&](const DocumentNode& node) {
    if (node.kind != DocumentNode::Kind::scalar) {
      fail(node, fmt::format("{}: {} must be one number", label, node.key));
    }
    const auto check = [&](const Quantity& quantity, const DocumentNode& /*at*/) {
      if (quantity.unit && unit && quantity.unit->symbol != unit->symbol &&
          (&node != change || step != nullptr)) {
        fail(node, fmt::format("{}: {} is {}, but must be in {}", label, node.key, node.text,
                               unit->name));
      }
      unit = unit ? unit : quantity.unit;
    };
    return as_number(scalar(node, FieldKind::number, label, check)).value_or(std::nan(""));
  };
  const DocumentNode& last_node = *entry_of(range, "last");
  const double first = number(*entry_of(range, "first"));
  const double last = number(last_node);
  const Variation rule{step != nullptr ? Variation::Kind::step : Variation::Kind::factor, first,
                       number(*change)};
  const double steps = first == last     ? 0
                       : step != nullptr ? (last - first) / rule.change
                                         : std::log(last / first) / std::log(rule.change);
  const std::string from =
      fmt::format("{}: from {}, {} of {}", label, entry_of(range, "first")->text,
                  step != nullptr ? "steps" : "factors", change->text);
  if (!(steps >= 0) || !std::isfinite(steps)) {
    fail(range, fmt::format("{} never lead to {}", from, last_node.text));
  }
  if (steps >= limits::sweeps) {
    fail(range, fmt::format("{} make more than the limit of {} sweeps", from, limits::sweeps));
  }
  constexpr double arithmetic_noise = 1e-9;  // in steps
  if (std::abs(steps - std::round(steps)) > arithmetic_noise) {
    const auto reached = [&](double k) {
      return format_quantity(rule.at(static_cast<std::size_t>(k)), unit ? unit->name : "");
    };
    fail(range, fmt::format("{} reach {} and {}, but not {}", from, reached(std::floor(steps)),
                            reached(std::ceil(steps)), last_node.text));
  }
  return static_cast<std::size_t>(std::round(steps)) + 1;
}

Value ValueReader::varying(const DocumentNode& node, FieldKind kind, const std::string& label,
                           const UnitCheck& check) {
  const auto found = entries(node, {"first", "step", "factor", "values", "last"}, label + ": ",
                             "way to vary by sweep");
  const auto [first, step, factor, values] = std::tuple(found[0], found[1], found[2], found[3]);
  varied = true;
  if (values != nullptr && node.items.size() == 1 && values->kind == DocumentNode::Kind::list) {
    if (sweep == 0) {
      refuse_split_decimals(*this, *values, label);
    }
    if (values->items.size() != sweeps) {
      fail(*values,
           fmt::format("{} has {} values for {} sweeps; give one for each, or change \"sweeps\"",
                       label, values->items.size(), sweeps));
    }
    return read(values->items[sweep], kind, label, check);
  }
  const bool has_last = found[4] != nullptr;
  if (first == nullptr || node.items.size() != (has_last ? 3 : 2) || values != nullptr ||
      kind == FieldKind::text) {
    fail(node, label +
                   " must vary as {first, step}, as {first, last, step}, as {first, factor} or as "
                   "{values: [...]}");
  }
  if (const std::size_t length = has_last && sweep == 0 ? range_length(node, label) : sweeps;
      length != sweeps) {
    fail(node, fmt::format("{} takes {} sweeps from first to last, but the protocol has {}", label,
                           length, sweeps));
  }
  const auto part = [&](const DocumentNode& from, FieldKind as, const UnitCheck& unit_check) {
    Value value = read(from, as, label, unit_check);
    if (!as_number(value)) {
      fail(from, fmt::format("{}: {} must be one number", label, from.key));
    }
    return value;
  };
  const Value start = part(*first, kind == FieldKind::count ? kind : FieldKind::number, check);
  if (has_last) {
    std::ignore = part(*found[4], FieldKind::number, check);  // for its unit
  }
  const double change = *as_number(
      step != nullptr ? part(*step, FieldKind::number, check)
                      : part(*factor, FieldKind::number, expecting("", label + ": factor")));
  if (const auto* count = std::get_if<std::uint64_t>(&start); count != nullptr && step != nullptr &&
                                                              change >= 0 && change < 1e9 &&
                                                              change == std::floor(change)) {
    return *count + sweep * static_cast<std::uint64_t>(change);
  }
  return Variation{step != nullptr ? Variation::Kind::step : Variation::Kind::factor,
                   *as_number(start), change}
      .at(sweep);
}

Value ValueReader::read(const DocumentNode& node, FieldKind kind, const std::string& label,
                        const UnitCheck& check) {
  switch (node.kind) {
    case DocumentNode::Kind::scalar:
      return scalar(node, kind, label, check);
    case DocumentNode::Kind::map:
      return varying(node, kind, label, check);
    case DocumentNode::Kind::null:
      if (kind != FieldKind::text) {
        fail(node, label + " has no value");
      }
      return std::string();
    case DocumentNode::Kind::list:
      break;
  }
  if (kind != FieldKind::array) {
    fail(node, label + " must be one value; to give one for each sweep, write {values: [...]}");
  }
  refuse_split_decimals(*this, node, label);
  std::vector<double> values;
  values.reserve(node.items.size());
  for (const auto& item : node.items) {
    const auto value = as_number(read(item, FieldKind::number, label, check));
    if (!value) {
      fail(item, label + " must be a list of numbers");
    }
    values.push_back(*value);
  }
  return values;
}

double ValueReader::number(const DocumentNode& node, std::string_view unit,
                           const std::string& label) {
  const auto value =
      as_number(read(node, FieldKind::number, label, expecting(std::string(unit), label)));
  if (!value) {
    fail(node, label + " must be a number");
  }
  return *value;
}

std::string ValueReader::text(const DocumentNode& node, const std::string& label) {
  std::string value = std::get<std::string>(read(node, FieldKind::text, label, {}));
  if (value.find('\0') != std::string::npos) {
    fail(node, label + " holds a NUL character, which NWB cannot store");
  }
  return value;
}

}  // namespace nwbstim
