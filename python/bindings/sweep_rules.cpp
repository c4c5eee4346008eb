// The library's rules for sweeps, which Python applies to PyNWB's objects.
#include "nwb/sweep_rules.hpp"

#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>

#include <algorithm>
#include <nwbstim/text.hpp>

#include "bindings.hpp"
#include "nwb/candidates.hpp"
#include "nwb/sweeps.hpp"
#include "support/series_names.hpp"

namespace nwbstim::python {
namespace {

using Index = std::optional<std::int64_t>;
/// The path of a linked description, and its first sample, number of samples and column.
using Linked = std::tuple<std::string, Index, Index, Index>;

std::vector<SweepPlace> divide(const NwbFile::Contents::Found& found, const DataShape& shape) {
  std::vector<SweepPlace> places = divide_series(found, shape, Purpose::read);
  if (!std::ranges::all_of(places,
                           [&](const SweepPlace& one) { return one.part.is_within(shape); })) {
    throw InputError("its components describe samples that it does not have");
  }
  return places;
}

/// One sweep of a series, as Python gets it.
struct Division {
  SeriesPart part;
  std::string suffix;
  bool has_siblings;
  std::vector<std::string> descriptions;
  Index row;
};

void bind_parts(nb::module_& module) {
  nb::class_<DataShape>(module, "DataShape").def(nb::init<std::int64_t, std::int64_t>());
  nb::class_<SampleRange>(module, "SampleRange")
      .def(nb::init<std::int64_t, std::int64_t>())
      .def_ro("first", &SampleRange::first)
      .def_ro("count", &SampleRange::count);
  nb::class_<SeriesPart>(module, "SeriesPart")
      .def_ro("column", &SeriesPart::column)
      .def_ro("range", &SeriesPart::range);
  nb::class_<RecordingRow>(module, "RecordingRow")
      .def(nb::init<SampleRange, std::uint64_t, SampleRange, std::string>())
      .def_ro("stimulus_type", &RecordingRow::stimulus_type);
}

void bind_division(nb::module_& module) {
  nb::class_<Division>(module, "Division")
      .def_ro("part", &Division::part)
      .def_ro("suffix", &Division::suffix)
      .def_ro("has_siblings", &Division::has_siblings)
      .def_ro("descriptions", &Division::descriptions)
      .def_ro("row", &Division::row);
  module.def("divide_series", [](const std::string& path, bool is_composed,
                                 const std::vector<Linked>& linked,
                                 const std::vector<RecordingRow>& rows, const DataShape& shape) {
    NwbFile::Contents::Found found{
        .path = path, .address = 0, .nwb_type = "", .composed = is_composed, .rows = rows};
    for (const auto& [own_path, first, count, column] : linked) {
      found.linked.push_back(
          {.path = own_path, .first_sample = first, .n_samples = count, .column = column});
    }
    std::vector<Division> divisions;
    for (const SweepPlace& place : divide(found, shape)) {
      divisions.push_back({place.part, place.suffix, place.has_siblings, place.descriptions,
                           place.row == nullptr ? Index() : place.row - found.rows.data()});
    }
    return divisions;
  });
}

void bind_pairing(nb::module_& module) {
  nb::class_<PairingKeys>(module, "PairingKeys")
      .def(nb::init<std::uint64_t, std::uint64_t, std::optional<double>, std::optional<double>,
                    std::string, std::string>(),
           "series"_a, "electrode"_a, "sweep_number"_a.none(), "starting_time"_a.none(),
           "protocol_name"_a, "name"_a);
  nb::class_<PairedResponse>(module, "PairedResponse").def_ro("place", &PairedResponse::place);
  nb::class_<ResponseIndex>(module, "ResponseIndex")
      .def(nb::init<std::vector<PairingKeys>>())
      .def("find", [](const ResponseIndex& index, const SeriesReport& sweep,
                      const std::vector<RecordingRow>& rows,
                      const PairingKeys& keys) { return index.find(sweep.series, rows, keys); });
  module.def("part_of_response",
             [](const SeriesReport& sweep, const DataShape& stimulus, const std::string& path,
                const DataShape& response, const PairedResponse& paired) {
               return part_of_response(sweep.series, stimulus, path, response, paired.listed);
             });
  module.def("response_unit", [](SeriesKind clamp) { return std::string(response_unit(clamp)); });
}

}  // namespace

void bind_sweep_rules(nb::module_& module) {
  bind_parts(module);
  bind_division(module);
  bind_pairing(module);
  module.def("kind_by_unit", [](const std::string& unit) { return kind_by_unit(unit); });
  module.def("fixed_unit", [](SeriesKind kind) {
    return std::string(kind == SeriesKind::unspecified ? "" : series_type(kind).unit);
  });
  module.def("matches_series", [](const std::string& pattern, const std::string& path) {
    return matches_series(pattern, path);
  });
  module.def("names_no_protocol",
             [](const std::string& description) { return names_no_protocol(description); });
  module.def("takes_templates", [](const Selection& selection, bool has_others) {
    return takes_templates(selection, Purpose::read, has_others);
  });
  module.def("order_of_series", [](const std::vector<SeriesReport>& reports) {
    std::vector<const Series*> series;
    std::ranges::transform(reports, std::back_inserter(series),
                           [](const SeriesReport& report) { return &report.series; });
    return order_of_series(series);
  });
  module.def("narrow_sweeps", [](const std::vector<std::tuple<SeriesReport, bool, bool>>& given,
                                 const Selection& selection) {
    std::vector<OfferedSweep> sweeps;
    sweeps.reserve(given.size());
    for (const auto& [report, is_patch_clamp_stimulus, is_template] : given) {
      sweeps.push_back({&report.series, is_patch_clamp_stimulus, is_template});
    }
    return narrow_sweeps(sweeps, selection);
  });
}

}  // namespace nwbstim::python
