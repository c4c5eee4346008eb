#include "nwb/typed_objects.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nwbstim/error.hpp>
#include <nwbstim/text.hpp>

#include "io/process.hpp"
#include "nwb/linked.hpp"
#include "nwb/spec_cache.hpp"
#include "spec/hierarchy.hpp"

namespace nwbstim {
namespace {

/// The comment on a group of core NWB that a file lacked, by which `strip` knows to remove it.
const std::string added_group_mark = "added by nwbstim";

std::optional<h5::TextForm> form_of(const h5::Object& object, const std::string& attribute_name) {
  const auto attribute = object.attribute(attribute_name);
  return attribute ? attribute->text_form() : std::nullopt;
}

/// That of a device, which no edit of ours has touched, or else that of the root.
h5::TextForm form_for_types(const h5::Object& root) {
  h5::TextForm form = form_of(root, "neurodata_type").value_or(h5::TextForm{});
  const auto devices = root.child("general/devices");
  const auto links = devices ? devices->links() : std::vector<h5::Link>{};
  if (const auto device = links.empty() ? std::nullopt : devices->child(links.front().name)) {
    form = form_of(*device, "neurodata_type").value_or(form);
  }
  form.is_array = false;
  return form;
}

void store_type_as(const h5::Object& object, const h5::TextForm& form) {
  for (const char* name : {"namespace", "neurodata_type"}) {
    if (auto text = object.text(name)) {
      object.set_attribute(name, h5::Data::text(std::move(*text), form));
    }
  }
}

}  // namespace

std::string make_uuid() {
  // No generator of our own, whose state a forked worker would share with its siblings.
  std::array<std::uint64_t, 2> bits{};
  if (!io::fill_with_random_bytes(std::as_writable_bytes(std::span(bits)))) {
    throw Error("the system gives no random numbers for an object_id");
  }
  return fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:012x}", bits[0] >> 32,
                     (bits[0] >> 16) & 0xFFFF, bits[0] & 0xFFF, 0x8000 | (bits[1] >> 50),
                     bits[1] & 0xFFFF'FFFF'FFFF);
}

TypeWriter::TypeWriter(const h5::Object& root) : form_(form_for_types(root)) {
  const auto may_demand_help = [](const Schema& schema) {
    return schema.name == "core" && natural_less(schema.version, "2.2");
  };
  for (const Schema& schema : read_cached_schemas(root, may_demand_help)) {
    if (spec::demands_help(schema)) {
      help_ = spec::prescribed_texts(schema, "help");
    }
  }
}

h5::Object TypeWriter::set_type(h5::Object object, std::string_view space,
                                std::string_view nwb_type) const {
  const std::string type(nwb_type);
  object.add_attribute("namespace", h5::Data::text(std::string(space), form_));
  object.add_attribute("neurodata_type", h5::Data::text(type, form_));
  object.add_attribute("object_id", h5::Data::text(make_uuid()));
  if (help_) {
    object.add_attribute(
        "help", h5::Data::text(help_->contains(type) ? help_->at(type) : "Describes a stimulus."));
  }
  return object;
}

void change_type(const h5::Object& object, std::string_view space, std::string_view nwb_type) {
  for (const auto& [name, value] : {std::pair{"namespace", space}, {"neurodata_type", nwb_type}}) {
    const h5::TextForm form = form_of(object, name).value_or(h5::TextForm{});
    object.set_attribute(name, h5::Data::text(std::string(value), form));
  }
}

void conform_types(const h5::Object& root, const h5::Object& series) {
  const h5::TextForm form = form_for_types(root);
  const auto has_variable_length = [&](const std::string& name) {
    const auto own = form_of(series, name);
    return own && own->variable_length;
  };
  // A description of variable length shows that another program added the series in that form.
  if (form.variable_length || !has_variable_length("neurodata_type") ||
      has_variable_length("description")) {
    return;
  }
  store_type_as(series, form);
  std::set<h5::Address> seen;
  std::vector<std::string> pending{series.path_of(components_group)};
  while (!pending.empty()) {
    const auto object = root.child(pending.back());
    pending.pop_back();
    if (object && seen.insert(object->address()).second) {
      store_type_as(*object, form);
      for (const h5::Link& link : object->links()) {
        if (link.kind == h5::Link::Kind::hard) {
          pending.push_back(object->path_of(link.name));
        }
      }
    }
  }
}

h5::Object require_root_group(const h5::Object& root, const std::string& name) {
  if (auto group = root.child(name)) {
    return std::move(*group);
  }
  h5::Object group = root.create_group(name);
  group.set_comment(added_group_mark);
  return group;
}

void release_root_group(const h5::Object& root, const std::string& name) {
  const auto group = root.child(name);
  if (group && group->links().empty() && group->comment() == added_group_mark) {
    root.remove(name);
  }
}

std::string group_name(std::string_view wanted, std::set<std::string>& taken) {
  std::string stem = valid_utf8(wanted.substr(0, 200));
  std::ranges::replace_if(
      stem, [](char c) { return c == '/' || c == ':' || c == '\\' || (c >= 0 && c < ' '); }, '_');
  if (stem.empty() || stem == "." || stem == "..") {
    stem += '_';
  }
  std::string name = stem;
  for (std::size_t n = taken.size(); !taken.insert(name).second; ++n) {
    name = taken.contains(stem + "_") ? fmt::format("{}_{}", stem, n) : stem + "_";
  }
  return name;
}

}  // namespace nwbstim
