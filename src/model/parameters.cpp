#include <algorithm>
#include <nwbstim/parameters.hpp>
#include <nwbstim/units.hpp>

namespace nwbstim {

const Value* find(const Parameters& parameters, std::string_view name) {
  const auto found = std::ranges::find(parameters, name, &Parameter::name);
  return found == parameters.end() ? nullptr : &found->value;
}

void set(Parameters& parameters, std::string_view name, Value value) {
  const auto found = std::ranges::find(parameters, name, &Parameter::name);
  if (found == parameters.end()) {
    parameters.push_back({std::string(name), std::move(value)});
  } else {
    found->value = std::move(value);
  }
}

std::optional<double> as_number(const Value& value) {
  if (const auto* count = std::get_if<std::uint64_t>(&value)) {
    return static_cast<double>(*count);
  }
  const auto* number = std::get_if<double>(&value);
  return number == nullptr ? std::nullopt : std::optional(*number);
}

bool Field::scales_with_series() const { return unit.starts_with(units::series); }

std::string Field::unit_in(std::string_view series_unit) const {
  if (!scales_with_series()) {
    return unit == units::none ? "" : unit;
  }
  const std::string rest = unit.substr(units::series.size());
  if (series_unit == units::none) {
    return rest.empty() ? "" : "1" + rest;
  }
  return series_unit.empty() ? "" : std::string(series_unit) + rest;
}

}  // namespace nwbstim
