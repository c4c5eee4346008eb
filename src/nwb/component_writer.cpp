#include "nwb/component_writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "nwb/sweeps.hpp"
#include "support/overloaded.hpp"

namespace nwbstim {
namespace {

void write_field(const h5::Object& group, const Field& field, const Value& value) {
  const h5::Data data = std::visit(
      Overloaded{
          [&](double number) { return h5::Data::number(number, field.dtype); },
          [](std::uint64_t count) { return h5::Data::count(count); },
          [](const std::string& text) { return h5::Data::text(text); },
          [&](const std::vector<double>& array) { return h5::Data::numbers(array, field.dtype); }},
      value);
  if (field.is_dataset) {
    group.create_dataset(field.name, data);
  } else {
    group.add_attribute(field.name, data);
  }
}

void write_optional(const h5::Object& group, const std::string& name, const std::string& text) {
  if (!text.empty()) {
    group.add_attribute(name, h5::Data::text(text));
  }
}

void write_origin(const h5::Object& group, Origin origin) {
  group.add_attribute("origin",
                      h5::Data::text(origin == Origin::inferred ? "inferred" : "protocol"));
}

/// PyNWB keeps the attributes and the members of a group under one set of names.
std::set<std::string> names_taken_in(const h5::Object& group) {
  std::set<std::string> taken{"description", "full_name", "help", "name", "role"};
  std::ranges::copy(group.attribute_names(), std::inserter(taken, taken.end()));
  std::ranges::transform(group.links(), std::inserter(taken, taken.end()), &h5::Link::name);
  return taken;
}

}  // namespace

ComponentWriter::ComponentWriter(h5::Object root)
    : root_(std::move(root)), types_(root_), schemas_{TypeCatalog::built_in().schemas().front()} {
  // A file caches one version of the format, for all of its namespaces.
  for (const auto& schema : outdated_schemas(root_)) {
    if (schema != schemas_.front()) {
      schemas_.push_back(schema);
    }
  }
}

h5::Object ComponentWriter::create(const h5::Object& parent, const std::string& name,
                                   const Schema& schema, std::string_view nwb_type) const {
  return types_.set_type(parent.create_group(name, h5::GroupForm::compact), schema.name, nwb_type);
}

void ComponentWriter::need(const ComponentType& type) {
  if (type.parent) {
    need(*type.parent);
  }
  if (!type.schema) {
    throw CheckError(fmt::format(
        "a component of type {} cannot be stored without its specification; give that with `types`",
        type.nwb_type));
  }
  if (std::ranges::none_of(schemas_,
                           [&](const auto& schema) { return schema->name == type.schema->name; })) {
    schemas_.push_back(type.schema);
  }
}

void ComponentWriter::write_children(const h5::Object& parent,
                                     const std::vector<Component>& children,
                                     std::set<std::string> taken) {
  taken.merge(names_taken_in(parent));
  for (const auto& child : children) {
    const ComponentType& type = child.type();
    need(type);
    const std::string name = group_name(child.name(), taken);
    const h5::Object group = create(parent, name, *type.schema, type.nwb_type);
    write_optional(group, "full_name", name == child.name() ? "" : child.name());
    write_optional(group, "description", child.description());
    write_optional(group, "role", child.role());
    group.add_attribute("start_time", h5::Data::number(child.start_time()));
    for (const auto& [field, value] : child.parameters()) {
      write_field(group, *type.field(field), value);
    }
    // HDMF takes an attribute with a fixed value as required, and its exports then say so.
    if (type.recipe && (type.recipe->required || type.recipe->fixed) &&
        type.recipe->default_value) {
      write_field(group, *type.recipe, *type.recipe->default_value);
    }
    if (!child.components().empty()) {
      write_children(group, child.components());
    }
  }
}

void ComponentWriter::write(const h5::Object& series, const Stimulus& stimulus, Origin origin) {
  const h5::Object group =
      create(series, components_group, *schemas_.front(), "StimulusComponents");
  write_origin(group, origin);
  write_children(group, stimulus.components());
}

void ComponentWriter::write_linked(const Series& sweep) {
  if (!descriptions_) {
    const h5::Object general = require_root_group(root_, "general");
    descriptions_ =
        general.has_link(components_group)
            ? general.child(components_group)
            : create(general, components_group, *schemas_.front(), "StimulusDescriptions");
    description_names_ = names_taken_in(*descriptions_);
  }
  const h5::Object group = create(*descriptions_, group_name(sweep.name, description_names_),
                                  *schemas_.front(), "LinkedStimulusComponents");
  write_origin(group, sweep.origin);
  write_linked_description(group, sweep.path, part_of(sweep));
  write_children(group, sweep.stimulus->components(), {"first_sample", "n_samples", "column"});
}

void ComponentWriter::write(const h5::Object& presentation, const VisualProtocol& protocol,
                            std::set<std::string>& taken) {
  const ComponentType& base = *TypeCatalog::built_in().at("VisualStimulusComponent");
  need(base);
  const std::string name =
      group_name(protocol.name.empty() ? "visual_protocol" : protocol.name, taken);
  const h5::Object group = create(presentation, name, *base.schema, "VisualProtocol");
  write_optional(group, "full_name", name == protocol.name ? "" : protocol.name);
  write_optional(group, "description", protocol.description);
  write_optional(group, "source_metadata", protocol.source_metadata);
  group.set_attribute("display", h5::Data::text(protocol.display));
  group.set_attribute("starting_time", h5::Data::number(protocol.starting_time));
  write_children(group, protocol.stimuli.components());
}

void ComponentWriter::cache_namespaces(CoreSchemas core) const {
  cache_schemas(root_, schemas_, core);
}

}  // namespace nwbstim
