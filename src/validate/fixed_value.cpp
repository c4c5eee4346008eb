#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/quantity.hpp>

#include "validate/coverage.hpp"

namespace nwbstim {
namespace {

std::string words_for(const spec::FixedValue& value) {
  return abridged(value.texts, ", ", excerpt) + abridged(value.numbers, ", ", format_number);
}

/// Nothing if it has another number of values than `fixed`, or another kind.
std::optional<spec::FixedValue> read_like(const spec::FixedValue& fixed, const Outline& outline,
                                          const StoredObject& object, const StoredValues& values) {
  const auto size = static_cast<std::size_t>(values.size());
  if (values.type.kind == h5::DataType::Kind::text && size == fixed.texts.size()) {
    return {
        {.texts = values.text ? std::vector{*values.text} : outline.open(object, values).texts()}};
  }
  if (values.type.is_numeric() && size == fixed.numbers.size()) {
    return {{.numbers = outline.open(object, values).numbers()}};
  }
  return std::nullopt;
}

/// A number may have been stored as float32.
bool is_same_value(const spec::FixedValue& stored, const spec::FixedValue& fixed) {
  const auto close = [](double a, double b) { return std::abs(a - b) <= 0x1p-23 * std::abs(b); };
  return stored.texts == fixed.texts && std::ranges::equal(stored.numbers, fixed.numbers, close);
}

std::vector<const spec::FixedValue*> fixed_for(const StoredValues& values, const Coverage& seen) {
  std::vector<const spec::FixedValue*> allowed;
  for (const spec::Rule* rule : seen.rules) {
    if (values.attribute.empty()) {
      allowed.push_back(rule->values.value);
    } else if (const auto found = rule->attributes.find(values.attribute);
               found != rule->attributes.end()) {
      allowed.push_back(found->second.values.value);
    }
  }
  std::erase(allowed, nullptr);
  return allowed;
}

void check_fixed_value(const Outline& outline, const StoredObject& object,
                       const StoredValues& values, const Coverage& seen, Findings& findings) {
  const auto allowed = fixed_for(values, seen);
  if (allowed.empty()) {
    return;
  }
  std::optional<spec::FixedValue> stored;
  try {
    stored = read_like(*allowed.front(), outline, object, values);
  } catch (const InputError& error) {
    findings.damage({object.path, values.attribute}, error);
    return;
  }
  if (stored &&
      std::ranges::any_of(allowed, [&](auto* fixed) { return is_same_value(*stored, *fixed); })) {
    return;
  }
  const std::string is = stored ? "it is " + words_for(*stored) : "it has another value";
  const std::string fixed = words_for(*allowed.front());
  const bool is_version = object.parent == nullptr && values.attribute == "nwb_version";
  findings.warn("wrong-value", {object.path, values.attribute},
                is_version
                    ? fmt::format("{}, but the specification that it is checked against says {}; "
                                  "export the file with a current writer if a reader objects",
                                  is, fixed)
                    : fmt::format("{}, but the specification fixes it at {}; store that, since "
                                  "readers may assume it",
                                  is, fixed));
}

}  // namespace

void check_fixed_values(const Outline& outline, const StoredObject& object, const Coverage& seen,
                        Findings& findings) {
  if (!object.is_group) {
    check_fixed_value(outline, object, object.values, seen, findings);
  }
  for (const StoredValues& attribute : object.attributes) {
    check_fixed_value(outline, object, attribute, seen, findings);
  }
}

}  // namespace nwbstim
