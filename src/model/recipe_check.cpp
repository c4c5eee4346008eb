#include <algorithm>
#include <cmath>
#include <nwbstim/stimulus.hpp>

namespace nwbstim {
namespace {

bool nearly(double a, double b) {
  return std::abs(a - b) <= 1e-12 * std::max(std::abs(a), std::abs(b));
}

/// Whether `stored` is what a recipe gave as `expected`. Another program may have rounded
/// differently, and storing it filled in what depends on the series.
bool is_expansion(const Component& expected, const Component& stored) {
  const auto is_stored = [&](const Parameter& parameter) {
    const Value* other = find(stored.parameters(), parameter.name);
    const auto* number = std::get_if<double>(&parameter.value);
    return other != nullptr && (number != nullptr ? nearly(*number, std::get<double>(*other))
                                                  : *other == parameter.value);
  };
  return expected.type().nwb_type == stored.type().nwb_type &&
         nearly(expected.start_time(), stored.start_time()) &&
         std::ranges::all_of(expected.parameters(), is_stored) &&
         std::ranges::equal(expected.components(), stored.components(), is_expansion);
}

}  // namespace

bool follows_recipe(const Component& component) {
  const auto& expand = component.type().expand;
  return !expand ||
         std::ranges::equal(Stimulus(expand(component.parameters(), component.unit())).components(),
                            component.components(), is_expansion);
}

}  // namespace nwbstim
