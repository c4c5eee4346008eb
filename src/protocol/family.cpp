#include "protocol/family.hpp"

#include <algorithm>

namespace nwbstim {
namespace {

bool same_setting(const Sweep& a, const Sweep& b) {
  return a.name == b.name && a.description == b.description && a.kind == b.kind &&
         a.stimulus.unit() == b.stimulus.unit() && a.rate == b.rate && a.duration == b.duration &&
         a.site == b.site && a.wavelength == b.wavelength && a.series.empty() == b.series.empty() &&
         a.channel == b.channel && a.electrode == b.electrode;
}

}  // namespace

bool same_family(const Sweep& a, const Sweep& b) {
  return same_setting(a, b) && same_structure(a.stimulus.components(), b.stimulus.components());
}

std::vector<Counterparts> counterparts(std::span<const Sweep> family) {
  std::vector<const std::vector<Component>*> lists;
  std::ranges::transform(family, std::back_inserter(lists),
                         [](const Sweep& sweep) { return &sweep.stimulus.components(); });
  return counterparts(lists);
}

Variation variation_of(const std::vector<Value>& values) {
  if (std::ranges::count(values, values.front()) == std::ssize(values)) {
    return {};
  }
  std::vector<double> numbers;
  for (const auto& value : values) {
    if (!as_number(value) ||
        (std::holds_alternative<std::uint64_t>(value) && *as_number(value) > 1e14)) {
      return {Variation::Kind::values};
    }
    numbers.push_back(*as_number(value));
  }
  return variation_of(std::span<const double>(numbers));
}

bool is_implied(const Counterparts& components, const std::string& parameter) {
  // A product's factors may be listed in another order than the one that decided its default.
  return parameter != "unit_factor" &&
         std::ranges::all_of(components, [&](const Component* component) {
           return component->has_default(parameter);
         });
}

}  // namespace nwbstim
