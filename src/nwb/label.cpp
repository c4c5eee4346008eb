// Changes what a component is called, or is said to do, and leaves its waveform as it is.
#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/text.hpp>

#include "nwb/edit.hpp"

namespace nwbstim {
namespace {

Component::Draft with_label(Component::Draft draft, const Label& label) {
  draft.name = label.name.value_or(draft.name);
  draft.role = label.role.value_or(draft.role);
  draft.description = label.description.value_or(draft.description);
  return draft;
}

/// Labels the component at `path`, which is a name, or names with "/" from a parent to its child.
/// False if there is none.
bool relabel(std::vector<Component>& list, std::string_view path, const Label& label) {
  if (const auto found = std::ranges::find(list, path, &Component::name); found != list.end()) {
    *found = Component(with_label(found->draft(), label));
    return true;
  }
  for (Component& parent : list) {
    if (!path.starts_with(parent.name() + "/")) {
      continue;
    }
    const std::string child(path.substr(parent.name().size() + 1));
    Component::Draft draft = parent.draft();
    if (!relabel(draft.components, child, label)) {
      continue;
    }
    if (parent.type().expand) {
      throw InputError(fmt::format(
          "the parts of \"{}\" come from the recipe of its type, and cannot be labelled",
          parent.name()));
    }
    for (Parameter& parameter : draft.parameters) {
      if (parameter.name == "unit_factor" && parameter.value == Value(child)) {
        parameter.value = label.name.value_or(child);
      }
    }
    parent = Component(std::move(draft));
    return true;
  }
  return false;
}

void check_label(const Label& label) {
  if (!label.name && !label.role && !label.description) {
    throw InputError("there is nothing to change; give a name, a role or a description");
  }
  if (label.name && label.name->empty()) {
    throw InputError("a component's name cannot be empty");
  }
  for (const auto& text : {label.name, label.role, label.description}) {
    if (text && (text->find('\0') != std::string::npos || valid_utf8(*text) != *text)) {
      throw InputError(fmt::format("\"{}\" is not text that NWB can store", printable(*text)));
    }
  }
}

}  // namespace

Edited label(const std::filesystem::path& file, const std::string& component, const Label& label,
             const EditOptions& options) {
  check_label(label);
  Edit edit(file, options);
  if (edit.source().contents().is_newer) {
    throw CheckError(file.string() +
                     ": a later version of the format wrote it, and labelling would lose what that "
                     "added; use a later nwbstim");
  }
  std::set<std::string> names;
  for (const StoredSweep& sweep :
       require_sweeps(edit.source().contents(), options.selection, Purpose::read)) {
    Series series = sweep.series;
    if (!series.stimulus) {
      edit.skip(series, series.error.empty() ? "left alone: it has no components" : "");
      continue;
    }
    std::vector<Component> components = series.stimulus->components();
    std::ranges::transform(components, std::inserter(names, names.end()), &Component::name);
    try {
      if (relabel(components, component, label)) {
        series.stimulus = Stimulus(std::move(components), series.stimulus->unit());
        edit.change(sweep, {std::move(series)});
      } else {
        edit.skip(series, fmt::format("left alone: it has no component \"{}\"", component));
      }
    } catch (const ComponentError& error) {
      throw CheckError(fmt::format("{}: {}: {}", file.string(), sweep.series.name, error.what()));
    }
  }
  if (edit.result().series.empty()) {
    throw CheckError(names.empty()
                         ? file.string() + ": no selected series has components; annotate it first"
                         : fmt::format("{}: no selected series has a component \"{}\"; {}",
                                       file.string(), component,
                                       suggest(component, {names.begin(), names.end()})));
  }
  return edit.commit_annotation();
}

}  // namespace nwbstim
