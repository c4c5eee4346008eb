#include "validate/components.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/nwb_file.hpp>
#include <nwbstim/text.hpp>

#include "nwb/component_reader.hpp"
#include "nwb/component_writer.hpp"
#include "nwb/samples.hpp"
#include "nwb/series_types.hpp"

namespace nwbstim {
namespace {

bool is_visual_protocol(const StoredObject& object) {
  return object.is_group && (object.type_name == "VisualProtocol" || object.is_a("VisualProtocol"));
}

/// Null unless the object is a series with components.
const SeriesType* composed_type_of(const StoredObject& object) {
  const StoredObject::Member* container = object.member(components_group);
  if (container == nullptr || container->object == nullptr || !container->object->is_group) {
    return nullptr;
  }
  const auto found = std::ranges::find_if(series_types, [&](const SeriesType& type) {
    return object.type_name == type.composed || object.is_a(type.core);
  });
  return found == series_types.end() ? nullptr : &*found;
}

/// The given types, and those that the file caches.
TypeCatalog types_of(const std::filesystem::path& path, const TypeCatalog& given,
                     Findings& findings) {
  try {
    const NwbFile file(path, given);
    for (const std::string& note : file.notes()) {
      // Notes on single objects start with their place, and the outline has reported those.
      if (!note.starts_with('/') && !note.starts_with(path.string() + ": ")) {
        findings.add(Severity::warning, "component-types", {"/specifications"},
                     note + "; check the file with the program that wrote it", note);
      }
    }
    return file.types();
  } catch (const InputError&) {
    return given;  // the cached specifications are unusable, which has been reported
  }
}

class ComponentCheck {
 public:
  ComponentCheck(const TypeCatalog& types, const Outline& outline, Findings& findings)
      : types_(types), outline_(outline), findings_(findings) {}

  void check_visual(const StoredObject& protocol) { read(outline_.open(protocol), ""); }

  std::optional<SeriesFit> check_series(const StoredObject& series, const SeriesType& type) {
    const h5::Object group = outline_.open(series);
    std::optional<Trace> trace;
    try {
      trace = open_samples(group, type.unit).trace;
    } catch (const InputError& error) {
      report_unverified(series, error);
    }
    const auto container = group.child(std::string(components_group));
    const auto stimulus =
        container ? read(*container, trace ? trace->unit : type.unit) : std::nullopt;
    if (!trace || !stimulus || !can_render()) {
      return std::nullopt;
    }
    try {
      const Fit fit = compare(*stimulus, *trace);
      if (fit.verdict == Verdict::mismatch) {
        findings_.error("mismatch", {series.path},
                        describe(fit, trace->unit) + "; annotate it again with what was played");
      }
      return SeriesFit{series.path, trace->unit, fit};
    } catch (const Error& error) {
      report_unverified(series, error);
      return std::nullopt;
    }
  }

 private:
  /// Reports each problem. Nothing if there is one that leaves the waveform undefined.
  std::optional<Stimulus> read(const h5::Object& container, std::string_view unit) {
    stored_ = read_components(container, types_, unit);
    for (const auto& [path, problem] : stored_.problems) {
      report(path, problem);
    }
    for (const auto& [path, component] : stored_.components) {
      check_recipe(path, component);
    }
    return std::move(stored_.stimulus);
  }

  void report(const std::string& path, const Problem& problem) {
    const StoredObject* group = outline_.at(path);
    const bool is_dataset = group != nullptr && group->member(problem.parameter) != nullptr;
    const Location as_dataset{path + "/" + problem.parameter};
    const Location location = is_dataset ? as_dataset : Location{path, problem.parameter};
    // What breaks the schema has been reported as that.
    if (problem.parameter.empty() ||
        !(has_schema_error(location) || has_schema_error(as_dataset))) {
      findings_.add(Severity::error, "bad-component", location,
                    cause_of(problem.message, path) + "; correct it, or annotate the series again",
                    problem.message);
    }
  }

  [[nodiscard]] bool has_schema_error(const Location& location) const {
    return findings_.has_error_at(location, "missing-") ||
           findings_.has_error_at(location, "wrong-");
  }

  void check_recipe(const std::string& path, const Component& component) {
    std::string fault = "its children are not those that its parameters give";
    try {
      if (follows_recipe(component)) {
        return;
      }
    } catch (const Error& error) {
      fault = error.what();
    }
    findings_.error("recipe-mismatch", {path},
                    fmt::format("by the recipe of {}, {}; annotate the series again",
                                component.type().nwb_type, fault));
  }

  /// Reports each component of the last series read that has no waveform. That is no fault of the
  /// file if it declares the type, as one from a later version does.
  bool can_render() {
    bool all_known = true;
    for (const auto& [path, component] : stored_.components) {
      if (std::holds_alternative<formula::Unknown>(component.formula())) {
        const StoredObject* group = outline_.at(path);
        const bool is_declared = group != nullptr && group->may_be_a("StimulusComponent");
        findings_.add(is_declared ? Severity::warning : Severity::error, "unknown-component",
                      {path},
                      fmt::format("nwbstim knows no waveform for the type {}, so the series is not "
                                  "compared with its samples; {}",
                                  excerpt(component.type().nwb_type),
                                  is_declared ? "use the program that wrote it"
                                              : "correct the type, or annotate the series again"));
        all_known = false;
      }
    }
    return all_known;
  }

  void report_unverified(const StoredObject& series, const std::exception& error) {
    const bool is_elsewhere =
        dynamic_cast<const h5::OutOfReach*>(&error) != nullptr ||
        std::ranges::any_of(series.members, [](const auto& member) {
          return member.state == StoredObject::Member::State::external &&
                 (member.link.name == "data" || member.link.name == "timestamps");
        });
    findings_.add(is_elsewhere ? Severity::warning : Severity::error, "not-compared", {series.path},
                  fmt::format("its components cannot be compared with its samples ({}); mend that "
                              "and validate again",
                              cause_of(error.what(), series.path)));
  }

  const TypeCatalog& types_;
  const Outline& outline_;
  Findings& findings_;
  StoredComponents stored_;
};

}  // namespace

std::vector<SeriesFit> check_components(const std::filesystem::path& path, const TypeCatalog& types,
                                        const Outline& outline, Findings& findings) {
  const auto has_components = [](const StoredObject& object) {
    return composed_type_of(object) != nullptr || is_visual_protocol(object);
  };
  if (std::ranges::none_of(outline.objects(), has_components)) {
    return {};
  }
  const TypeCatalog known = types_of(path, types, findings);
  ComponentCheck check(known, outline, findings);
  std::vector<SeriesFit> fits;
  for (const StoredObject& object : outline.objects()) {
    try {
      if (is_visual_protocol(object)) {
        check.check_visual(object);
      } else if (const SeriesType* type = composed_type_of(object)) {
        if (auto fit = check.check_series(object, *type)) {
          fits.push_back(std::move(*fit));
        }
      }
    } catch (const InputError& error) {
      findings.damage({object.path}, error);
    }
  }
  std::ranges::sort(fits, natural_less, &SeriesFit::path);
  return fits;
}

}  // namespace nwbstim
