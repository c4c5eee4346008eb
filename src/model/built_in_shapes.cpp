#include "model/built_in_shapes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/shapes.hpp>

namespace nwbstim {
namespace {

using Types = std::vector<std::shared_ptr<ComponentType>>;

void require_agreement(bool agree, std::string_view type, std::string_view what) {
  if (!agree) {
    throw std::logic_error(
        fmt::format("the schema and the struct of {} disagree on {}", type, what));
  }
}

template <Shape T>
Formula define_shape(Parameters& parameters, Checks& checks) {
  T shape;
  FieldBinder loader(FieldBinder::Mode::load, std::move(parameters));
  shape.fields(loader);
  Formula formula = shape.formula(checks);
  FieldBinder storer(FieldBinder::Mode::store, std::move(loader.parameters));
  shape.fields(storer);
  parameters = std::move(storer.parameters);
  return formula;
}

void bind_fields(const Types& types, std::string_view name, const std::vector<Field>& members,
                 bool holds_components, decltype(ComponentType::define) define) {
  const auto found =
      std::ranges::find_if(types, [&](const auto& type) { return type->name == name; });
  require_agreement(found != types.end(), name, "its existence");
  ComponentType& type = **found;
  type.define = define;
  for (const Field& member : members) {
    if (!member.replaces.empty()) {
      type.alternatives.push_back({.name = member.name,
                                   .unit = member.unit,
                                   .doc = "In place of " + member.replaces + ".",
                                   .required = false,
                                   .may_be_omitted = true,
                                   .replaces = member.replaces});
      continue;
    }
    const auto field = std::ranges::find(type.fields, member.name, &Field::name);
    require_agreement(field != type.fields.end() && field->kind == member.kind &&
                          field->unit == member.unit &&
                          (!field->default_value || field->default_value == member.default_value),
                      name, member.name);
    field->may_be_omitted = field->may_be_omitted || member.may_be_omitted;
  }
  require_agreement(members.size() == type.fields.size() + type.alternatives.size(), name,
                    "the number of fields");
  require_agreement(holds_components == type.holds_components, name, "its children");
}

template <Shape T>
void bind_shape(const Types& types) {
  FieldBinder binder(FieldBinder::Mode::describe);
  T shape;
  shape.fields(binder);
  bind_fields(types, T::type, binder.fields, requires { shape.components; }, &define_shape<T>);
}

template <Shape... Shapes>
void bind_list(const Types& types, ShapeList<Shapes...> /*list*/) {
  (bind_shape<Shapes>(types), ...);
}

}  // namespace

void bind_shapes(const Types& types) {
  bind_list(types, PulseShapes{});
  bind_list(types, CurveShapes{});
  bind_list(types, TabulatedShapes{});
  bind_list(types, OperatorShapes{});
  bind_list(types, RandomShapes{});
  for (const auto& type : types) {
    require_agreement(type->define != nullptr || !type->parent, type->name, "its existence");
  }
}

}  // namespace nwbstim
