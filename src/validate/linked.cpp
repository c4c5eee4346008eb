#include "validate/linked.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "nwb/linked.hpp"
#include "nwb/recordings.hpp"
#include "nwb/samples.hpp"

namespace nwbstim {
namespace {

/// Nothing if the data cannot be read, which comparing it with the components reports.
std::optional<DataShape> readable_shape(const Outline& outline, const StoredObject& series) {
  try {
    return data_shape(outline.open(series));
  } catch (const InputError&) {
    return std::nullopt;
  }
}

DescribedPart resolve_description(const Outline& outline, const StoredObject& group,
                                  Findings& findings) {
  DescribedPart described{.container = group.path, .is_linked = true};
  const LinkedDescription description = read_linked_description(outline.open(group));
  const StoredObject* series = description.series ? outline.at(*description.series) : nullptr;
  if (series == nullptr) {
    findings.error("dangling-link", {group.path_of(series_link)},
                   "the link leads to no series of this file, so these components describe "
                   "nothing; restore the series, or strip the file");
    return described;
  }
  if (const auto shape = readable_shape(outline, *series)) {
    described.part = description.part_of(*shape);
    if (!described.part.is_within(*shape)) {
      findings.error(
          "bad-range", {group.path},
          fmt::format("{}: {}; correct the range, or strip the series and annotate it again",
                      series->path, describe_outside(described.part, *shape)));
      return described;
    }
  }
  described.series = series;
  return described;
}

/// Sweeps may overlap only if the table of recordings lists both.
void report_repeats(const std::vector<const DescribedPart*>& of_series,
                    const std::vector<SeriesPart>& listed, Findings& findings) {
  const auto report = [&](const DescribedPart& one, const DescribedPart& other) {
    const DescribedPart& linked = other.is_linked ? other : one;
    findings.error(
        "described-twice", {linked.container},
        fmt::format("{} is described twice, here and in {}; strip it, and annotate it again",
                    one.series->path, (&linked == &one ? other : one).container));
  };
  std::map<SeriesPart, const DescribedPart*> by_part;
  for (const DescribedPart* described : of_series) {
    if (const auto [first, is_new] = by_part.try_emplace(described->part, described); !is_new) {
      report(*first->second, *described);
    }
  }
  for (const auto& [part, described] : by_part) {
    const auto overlaps = [&, own = described](const auto& other) {
      return other.second != own && other.first.overlaps(own->part);
    };
    if (!std::ranges::binary_search(listed, part)) {
      if (const auto other = std::ranges::find_if(by_part, overlaps); other != by_part.end()) {
        report(*described, *other->second);
      }
    }
  }
}

std::map<const StoredObject*, std::vector<RecordingRow>> rows_by_series(const Outline& outline) {
  std::map<const StoredObject*, std::vector<RecordingRow>> rows;
  try {
    for (auto& [address, own] : read_recording_rows(outline.open(outline.objects().front()))) {
      rows[outline.at(address)] = std::move(own);
    }
  } catch (const InputError&) {
    return {};  // the check against the specification reports a faulty table
  }
  return rows;
}

}  // namespace

bool is_linked_description(const StoredObject& object) {
  constexpr std::string_view type = "LinkedStimulusComponents";
  return object.is_group && (object.type_name == type || object.is_a(type));
}

std::vector<DescribedPart> check_linked(const Outline& outline,
                                        const std::vector<DescribedPart>& nested,
                                        Findings& findings) {
  std::vector<DescribedPart> linked;
  for (const StoredObject& object : outline.objects()) {
    try {
      if (is_linked_description(object)) {
        linked.push_back(resolve_description(outline, object, findings));
      }
    } catch (const InputError& error) {
      findings.damage({object.path}, error);
    }
  }
  if (linked.empty()) {
    return linked;
  }
  std::map<const StoredObject*, std::vector<const DescribedPart*>> by_series;
  for (const auto* list : {&nested, &std::as_const(linked)}) {
    for (const DescribedPart& described : *list) {
      by_series[described.series].push_back(&described);
    }
  }
  auto rows = rows_by_series(outline);
  for (const auto& [series, descriptions] : by_series) {
    if (series != nullptr && descriptions.size() > 1) {
      const DataShape shape = readable_shape(outline, *series).value_or(DataShape{});
      report_repeats(descriptions, listed_parts(rows[series], shape), findings);
    }
  }
  return linked;
}

}  // namespace nwbstim
