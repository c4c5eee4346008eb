#include "validate/components.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nwbstim/file_error.hpp>
#include <nwbstim/nwb_file.hpp>
#include <nwbstim/text.hpp>

#include "nwb/component_reader.hpp"
#include "nwb/contents.hpp"
#include "nwb/linked.hpp"
#include "nwb/samples.hpp"
#include "nwb/samples_ahead.hpp"
#include "validate/linked.hpp"

namespace nwbstim {
namespace {

bool is_visual_protocol(const StoredObject& object) {
  return object.is_group && (object.type_name == "VisualProtocol" || object.is_a("VisualProtocol"));
}

/// The core type that a series is or inherits from; null if it is none of those that we retype.
const SeriesType* known_type_of(const StoredObject& object) {
  const auto found = std::ranges::find_if(series_types, [&](const SeriesType& type) {
    return object.type_name == type.composed || object.is_a(type.core);
  });
  return found == series_types.end() ? nullptr : &*found;
}

bool has_nested_components(const StoredObject& object) {
  const StoredObject::Member* container = object.member(components_group);
  return container != nullptr && container->object != nullptr && container->object->is_group &&
         known_type_of(object) != nullptr &&
         (!container->object->type_name.empty() || object.type_name.starts_with("Composed"));
}

/// The given types, and those that the file caches.
TypeCatalog types_of(const std::filesystem::path& path, const TypeCatalog& given,
                     Findings& findings) {
  try {
    const NwbFile file(path, given);
    for (const std::string& note : file.contents().notes_on_types) {
      findings.add(Severity::warning, "component-types", {"/specifications"},
                   note + "; check the file with the program that wrote it", note);
    }
    return file.types();
  } catch (const FileError&) {
    throw;
  } catch (const InputError&) {
    return given;  // the cached specifications are unusable, which has been reported
  }
}

/// The paths and addresses of the series that are described as a whole.
std::vector<std::pair<std::string, h5::Address>> whole_series(
    const std::vector<DescribedPart>& described, const Outline& outline) {
  std::vector<std::pair<std::string, h5::Address>> all;
  for (const DescribedPart& one : described) {
    if (one.series != nullptr && one.part == SeriesPart{}) {
      all.emplace_back(one.series->path, outline.open(*one.series).address());
    }
  }
  return all;
}

class ComponentCheck {
 public:
  ComponentCheck(const TypeCatalog& types, const Outline& outline, Findings& findings)
      : types_(types), outline_(outline), findings_(findings) {}

  void check_visual(const StoredObject& protocol) { read(outline_.open(protocol), ""); }

  std::optional<SeriesFit> check_series(const DescribedPart& described) {
    const h5::Object container = outline_.open(*outline_.at(described.container));
    if (described.series == nullptr) {
      read(container, "", described.is_linked);
      return std::nullopt;
    }
    const StoredObject& series = *described.series;
    const h5::Object group = outline_.open(series);
    const SeriesType* known = known_type_of(series);
    const bool is_plain = series.is_a("PatchClampSeries") && (!known || !known->is_patch_clamp());
    const std::string_view unit = is_plain ? type_by_unit(group).unit : known ? known->unit : "";
    std::optional<Trace> trace;
    try {
      trace = open_samples(group, unit, described.part).trace;
      last_trace_ = trace;
    } catch (const InputError& error) {
      report_unverified(series, error);
    }
    const auto stimulus = read(container, trace ? trace->unit : unit, described.is_linked);
    if (!trace || !stimulus || !can_render()) {
      return std::nullopt;
    }
    try {
      const Fit fit = compare(*stimulus, *trace);
      if (fit.verdict == Verdict::mismatch) {
        findings_.error("mismatch", {described.is_linked ? described.container : series.path},
                        describe(fit, trace->unit) + "; annotate it again with what was played");
      }
      return SeriesFit{.path = series.path,
                       .unit = trace->unit,
                       .fit = fit,
                       .first_sample = described.part.range.value_or(SampleRange{}).first,
                       .n_samples = trace->n_samples,
                       .is_range = described.part.range.has_value(),
                       .column = described.part.column};
    } catch (const Error& error) {
      report_unverified(series, error);
      return std::nullopt;
    }
  }

 private:
  /// Reports each problem. Nothing if there is one that leaves the waveform undefined.
  std::optional<Stimulus> read(const h5::Object& container, std::string_view unit,
                               bool is_linked = false) {
    stored_ = read_components(container, types_, unit, is_linked);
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
  std::optional<Trace> last_trace_;  ///< keeps inflated chunks for the next range of its series
};

}  // namespace

std::vector<SeriesFit> check_components(const std::filesystem::path& path, const h5::File& file,
                                        const TypeCatalog& types, const Outline& outline,
                                        Findings& findings) {
  std::vector<DescribedPart> described;
  for (const StoredObject& object : outline.objects()) {
    if (has_nested_components(object)) {
      described.push_back({object.path_of(components_group), &object});
    }
  }
  std::ranges::move(check_linked(outline, described, findings), std::back_inserter(described));
  if (described.empty() && std::ranges::none_of(outline.objects(), is_visual_protocol)) {
    return {};
  }
  std::ranges::stable_sort(described, [](const DescribedPart& a, const DescribedPart& b) {
    return a.series == b.series
               ? a.part < b.part
               : natural_less(a.series ? a.series->path : "", b.series ? b.series->path : "");
  });
  const TypeCatalog known = types_of(path, types, findings);
  ComponentCheck check(known, outline, findings);
  for (const StoredObject& object : outline.objects()) {
    try {
      if (is_visual_protocol(object)) {
        check.check_visual(object);
      }
    } catch (const InputError& error) {
      findings.damage({object.path}, error);
    }
  }
  SamplesAhead samples_ahead;
  if (file.is_remote()) {
    samples_ahead.expect(whole_series(described, outline));
  }
  std::vector<SeriesFit> fits;
  for (const DescribedPart& one : described) {
    try {
      samples_ahead.fetch(file, one.series != nullptr ? one.series->path : "");
      if (auto fit = check.check_series(one)) {
        fits.push_back(std::move(*fit));
      }
    } catch (const InputError& error) {
      findings.damage({one.is_linked ? one.container : one.series->path}, error);
    }
  }
  return fits;
}

}  // namespace nwbstim
