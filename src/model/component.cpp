#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/parameter_checks.hpp"
#include "model/siblings.hpp"
#include "support/overloaded.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

std::string join_problems(const std::string& component, const std::vector<Problem>& problems) {
  const std::string text = joined(problems, "; ", &Problem::message);
  return component.empty() ? text : fmt::format("\"{}\": {}", component, text);
}

bool is_product(const Formula& formula) {
  const auto* combination = std::get_if<formula::Combination>(&formula);
  return combination != nullptr && combination->operation == Operation::product;
}

/// Moves the parameters that `fields` name out of `from`, in the order of `fields`.
Parameters take_fields(const std::vector<Field>& fields, Parameters& from) {
  Parameters taken;
  for (const Field& field : fields) {
    if (const auto found = std::ranges::find(from, field.name, &Parameter::name);
        found != from.end()) {
      taken.push_back({field.name, std::move(found->value)});
    }
  }
  return taken;
}

/// Settles which factor carries the unit, and returns that unit.
std::string settle_factors(Component::Draft& product, const std::string& first_given,
                           Checks& checks) {
  const auto& factors = product.components;
  const auto has_unit = [](const Component& factor) {
    return !factor.unit().empty() && factor.unit() != units::none;
  };
  std::string carrier = std::get<std::string>(*find(product.parameters, "unit_factor"));
  if (carrier.empty()) {
    const auto stated = std::ranges::find_if(factors, has_unit);
    carrier = stated != factors.end() ? stated->name() : first_given;
  }
  set(product.parameters, "unit_factor", carrier);
  std::vector<Component> carrying;
  for (const auto& factor : factors) {
    if (factor.name() == carrier) {
      carrying.push_back(factor);
    } else if (has_unit(factor)) {
      checks.that(false, "components",
                  fmt::format("\"{}\" is in {}, but only one factor of a product (\"{}\") may "
                              "carry a unit; the others are pure numbers",
                              factor.name(), factor.unit(), carrier));
    }
  }
  if (carrying.empty()) {
    checks.that(false, "unit_factor",
                factors.empty()
                    ? "a product needs at least one factor"
                    : fmt::format("unit_factor is \"{}\", but no factor has that name", carrier));
  }
  return Siblings::common_unit(carrying, product.unit, checks);
}

void adopt_children(Component::Draft& draft, const Formula& formula, Checks& checks) {
  if (draft.components.empty() && !is_product(formula)) {
    return;
  }
  if (!draft.type->holds_components) {
    checks.that(false, "components", draft.type->name + " holds no components");
  }
  const std::string first_given = Siblings::arrange(draft.components, checks);
  if (is_product(formula)) {
    draft.unit = settle_factors(draft, first_given, checks);
  } else if (std::holds_alternative<formula::Combination>(formula)) {
    draft.unit = Siblings::common_unit(draft.components, draft.unit, checks);
  }
}

std::pair<double, double> combined_extent(const formula::Combination& combination,
                                          const std::vector<Component>& children) {
  auto [begin, end] = Siblings::extent(children);
  if (combination.operation == Operation::product) {
    for (const auto& factor : children) {
      begin = std::max(begin, factor.begin_time());
      end = std::min(end, factor.end_time());
    }
  }
  return {begin, std::max(begin, end) + combination.last_onset()};
}

std::pair<double, double> extent_of(const Formula& formula, const Component::Draft& draft) {
  using Extent = std::pair<double, double>;
  return std::visit(
      Overloaded{[&](const formula::Unknown&) {
                   const Value* duration = find(draft.parameters, "duration");
                   return duration != nullptr ? Extent{0, as_number(*duration).value_or(0)}
                                              : Siblings::extent(draft.components);
                 },
                 [](const formula::Segments& segments) {
                   if (std::isfinite(segments.duration) || segments.pattern.empty()) {
                     return Extent{0, segments.duration};
                   }
                   return Extent{0, static_cast<double>(segments.count - 1) * segments.period +
                                        segments.pattern.back().end};
                 },
                 [&](const formula::Combination& combination) {
                   return combined_extent(combination, draft.components);
                 },
                 [](const auto& other) { return Extent{0, other.duration}; }},
      formula);
}

Siblings::Size size_of(const Formula& formula, const std::vector<Component>& children) {
  Siblings::Size size = Siblings::size(children);
  size = {size.depth + 1, size.components + 1, std::max(size.pulses, 1.0), size.generated};
  if (const auto* segments = std::get_if<formula::Segments>(&formula)) {
    size.pulses =
        static_cast<double>(segments->count) * static_cast<double>(segments->pattern.size());
  } else if (const auto* combination = std::get_if<formula::Combination>(&formula)) {
    const double events = combination->events ? combination->events->expected_count() : 0;
    size.pulses *= std::max(static_cast<double>(combination->count), events);
    size.generated += events;
  } else if (const auto* held = std::get_if<formula::Held>(&formula)) {
    size.generated = held->stored_values();
  }
  return size;
}

}  // namespace

ComponentError::ComponentError(const std::string& component, std::vector<Problem> problems)
    : InputError(join_problems(component, problems)), problems_(std::move(problems)) {}

Component::Component(Draft draft) {
  if (!draft.type) {
    throw ComponentError(draft.name, {{"type", "it has no type"}});
  }
  const ComponentType& type = *draft.type;
  Checks checks;
  const auto stop_if_failed = [&] {
    if (checks.failed()) {
      throw ComponentError(draft.name.empty() ? type.name : draft.name, std::move(checks.problems));
    }
  };
  check_storable("name", draft.name, checks);
  check_storable("description", draft.description, checks);
  check_storable("role", draft.role, checks);
  checks.that(draft.role.empty() || type.field("role") == nullptr, "role",
              "its type has a parameter named role, so it can have no other role");
  checks.bound(std::isfinite(draft.start_time), "start_time", draft.start_time, units::seconds,
               "finite");
  conform(type, draft.parameters, checks);
  stop_if_failed();

  Data data{};
  if (type.define != nullptr) {
    data.formula = type.define(draft.parameters, checks);
    stop_if_failed();
    check_finite(draft.parameters, checks);
  } else if (const Value* duration = find(draft.parameters, "duration");
             duration != nullptr && as_number(*duration)) {
    checks.not_negative("duration", Seconds(*as_number(*duration)));
  } else if (type.field("duration") != nullptr && draft.components.empty()) {
    checks.that(false, "duration", "duration is missing");
  }
  data.derived = take_fields(type.alternatives, draft.parameters);
  draft.parameters = take_fields(type.fields, draft.parameters);
  if (type.expand && draft.components.empty()) {
    draft.components = type.expand(draft.parameters, draft.unit);
  }
  adopt_children(draft, data.formula, checks);
  data.size = size_of(data.formula, draft.components);
  Siblings::check_limits(data.size, checks);
  stop_if_failed();

  std::tie(data.begin, data.end) = extent_of(data.formula, draft);
  data.draft = std::move(draft);
  data_ = std::make_shared<const Data>(std::move(data));
}

const Component::Draft& Component::draft() const { return data_->draft; }
const Parameters& Component::derived() const { return data_->derived; }
const Formula& Component::formula() const { return data_->formula; }
double Component::begin_time() const { return start_time() + data_->begin; }
double Component::end_time() const { return start_time() + data_->end; }

std::string Component::unit_of(const Component& child, std::string_view own_unit) const {
  if (is_product(formula()) &&
      std::get<std::string>(*find(parameters(), "unit_factor")) != child.name()) {
    return std::string(units::none);
  }
  const Field* driven =
      type().define == nullptr ? type().field(driven_field(child.name())) : nullptr;
  return driven != nullptr ? driven->unit : std::string(own_unit);
}

double Component::number(std::string_view parameter) const {
  if (parameter == "start_time") {
    return start_time();
  }
  for (const auto* list : {&parameters(), &derived()}) {
    if (const Value* value = find(*list, parameter); value != nullptr && as_number(*value)) {
      return *as_number(*value);
    }
  }
  throw InputError(
      fmt::format("\"{}\" ({}) has no numeric parameter \"{}\"", name(), type().name, parameter));
}

bool Component::has_default(std::string_view parameter) const {
  const Field* field = type().field(parameter);
  const Value* stored = find(parameters(), parameter);
  if (stored == nullptr || !field->may_be_omitted) {
    return false;
  }
  if (field->default_value) {
    return *stored == *field->default_value;
  }
  Draft without = draft();
  std::erase_if(without.parameters,
                [&](const Parameter& given) { return given.name == parameter; });
  try {
    return Component(std::move(without)).parameters() == parameters();
  } catch (const InputError&) {
    return false;
  }
}

Component Component::with_name(std::string name) const {
  Checks checks;
  check_storable("name", name, checks);
  if (checks.failed()) {
    throw ComponentError(name, std::move(checks.problems));
  }
  Data data = *data_;
  data.draft.name = std::move(name);
  Component renamed = *this;
  renamed.data_ = std::make_shared<const Data>(std::move(data));
  return renamed;
}

Component Component::with_role(std::string role) const {
  Draft changed = draft();
  changed.role = std::move(role);
  return Component(std::move(changed));
}

Component Component::with_start_time(double start_time) const {
  Draft changed = draft();
  changed.start_time = start_time;
  return Component(std::move(changed));
}

Component Component::with_parameter(std::string_view parameter, Value value) const {
  Draft changed = draft();
  const Field* field = type().field(parameter);
  std::erase_if(changed.parameters, [&](const Parameter& stored) {
    return (field != nullptr && stored.name == field->replaces) || has_default(stored.name);
  });
  if (type().expand) {
    changed.components.clear();
  }
  set(changed.parameters, parameter, std::move(value));
  return Component(std::move(changed));
}

bool Component::operator==(const Component& other) const {
  return type().nwb_type == other.type().nwb_type && name() == other.name() &&
         description() == other.description() && role() == other.role() &&
         start_time() == other.start_time() && parameters() == other.parameters() &&
         components() == other.components() &&
         (unit().empty() || other.unit().empty() || unit() == other.unit());
}

}  // namespace nwbstim
