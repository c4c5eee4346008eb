#include <fmt/core.h>

#include <nwbstim/quantity.hpp>
#include <nwbstim/report.hpp>
#include <nwbstim/text.hpp>

#include "report/aligned.hpp"
#include "report/json.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

/// Name, unit, default and meaning of each parameter.
std::vector<std::vector<std::string>> parameter_rows(const ComponentType& type) {
  std::vector<std::vector<std::string>> rows;
  for (const auto* list : {&type.fields, &type.alternatives}) {
    for (const Field& field : *list) {
      const std::string unit = field.unit == units::none ? "" : field.unit;
      rows.push_back({field.name,
                      field.kind == FieldKind::array  ? "list" + (unit.empty() ? "" : ", " + unit)
                      : field.kind == FieldKind::text ? "text"
                                                      : unit,
                      field.default_value    ? readable_json(*field.default_value)
                      : field.may_be_omitted ? "optional"
                                             : "required",
                      field.doc});
    }
  }
  if (type.holds_components && !type.recipe) {
    rows.push_back({"components", "list", "", "Its children."});
  }
  return rows;
}

std::string wrapped(std::string_view text) {
  constexpr std::size_t width = 96;
  std::string lines;
  while (text.size() > width && text.rfind(' ', width) != std::string_view::npos) {
    const std::size_t cut = text.rfind(' ', width);
    lines += std::string(text.substr(0, cut)) + "\n";
    text.remove_prefix(cut + 1);
  }
  return lines + std::string(text) + "\n";
}

std::string markdown_text(std::string text) {
  for (const std::string special : {"*", "|", "<", "["}) {
    replace_all(text, special, "\\" + special);
  }
  return printable(text);
}

std::string first_sentence(const std::string& text) {
  const std::size_t stop = text.find(". ");
  return stop == std::string::npos ? text : text.substr(0, stop + 1);
}

bool is_abstract(const ComponentType& type) {
  return !type.parent || type.nwb_type == "VisualStimulusComponent";
}

}  // namespace

std::string list_types(const TypeCatalog& types) {
  std::string text;
  for (const auto& schema : types.schemas()) {
    std::vector<std::vector<std::string>> rows;
    for (const auto& type : types.types()) {
      if (type->schema == schema && !is_abstract(*type)) {
        rows.push_back({"  " + type->name, first_sentence(type->doc)});
      }
    }
    if (schema->name == extension_name) {
      rows.push_back(
          {"  sequence",
           "In protocols: each child starts where the one before ends. Stored as a sum."});
    }
    text += printable(schema->name + " " + schema->version) + "\n" + aligned(rows) + "\n";
  }
  return text + "`nwbstim types TYPE` shows a type's parameters.\n";
}

std::string describe(const ComponentType& type) {
  std::vector<std::vector<std::string>> rows{{"start_time", "seconds", "0.0", "Onset."}};
  for (auto& row : parameter_rows(type)) {
    rows.push_back(std::move(row));
  }
  std::string text = printable(fmt::format("{} ({})", type.name, type.nwb_type)) + "\n\n" +
                     wrapped(printable(type.doc)) + "\n" + aligned(rows);
  if (const auto* recipe = type.recipe && type.recipe->default_value
                               ? std::get_if<std::string>(&*type.recipe->default_value)
                               : nullptr) {
    text += "\nRecipe:\n" + printable(*recipe, true);
  }
  return text;
}

std::string types_markdown(const TypeCatalog& types) {
  std::string text =
      "# Component types\n\n<!-- Generated from the schema by `./dev docs`. -->\n\n"
      "Every component also has `name`, `description`, `role` and `start_time` (seconds, by "
      "default 0).\n"
      "`tau` is the time since `start_time`, and \"series unit\" the unit of the series that holds "
      "it.\n";
  for (const auto& schema : types.schemas()) {
    text +=
        fmt::format("\n## {} {}\n", markdown_text(schema->name), markdown_text(schema->version));
    for (const auto& type : types.types()) {
      if (type->schema != schema || !type->parent) {
        continue;
      }
      text += fmt::format(
          "\n### {}\n\n{}\n| parameter | unit | default | meaning |\n|---|---|---|---|\n",
          markdown_text(type->name),
          wrapped(fmt::format("NWB type `{}`. {}", type->nwb_type, markdown_text(type->doc))));
      for (const auto& row : parameter_rows(*type)) {
        // What all visual types share stands once, under their base.
        if (type->parent->field(row[0]) == nullptr &&
            !(row[0] == "components" && type->parent->holds_components)) {
          text += fmt::format("| `{}` | {} | {} | {} |\n", row[0], markdown_text(row[1]),
                              markdown_text(row[2]), markdown_text(row[3]));
        }
      }
    }
  }
  return text;
}

}  // namespace nwbstim
