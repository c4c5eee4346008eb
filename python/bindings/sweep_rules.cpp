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
  SampleRange range;
  SweepPlace place;
  Index row;
};

void bind_division(nb::module_& module) {
  nb::class_<Division>(module, "Division")
      .def_prop_ro("first", [](const Division& one) { return one.range.first; })
      .def_prop_ro("count", [](const Division& one) { return one.range.count; })
      .def_prop_ro("column", [](const Division& one) { return one.place.part.column; })
      .def_prop_ro("is_range", [](const Division& one) { return one.place.part.range.has_value(); })
      .def_prop_ro("suffix", [](const Division& one) { return one.place.suffix; })
      .def_prop_ro("has_siblings", [](const Division& one) { return one.place.has_siblings; })
      .def_prop_ro("descriptions", [](const Division& one) { return one.place.descriptions; })
      .def_ro("row", &Division::row);
  module.def("divide_series", [](const std::string& path, bool is_composed,
                                 const std::vector<Linked>& linked,
                                 const std::vector<std::pair<std::int64_t, std::int64_t>>& rows,
                                 std::int64_t n_samples, std::int64_t n_columns) {
    NwbFile::Contents::Found found{
        .path = path, .address = 0, .nwb_type = "", .composed = is_composed};
    for (const auto& [own_path, first, count, column] : linked) {
      found.linked.push_back(
          {.path = own_path, .first_sample = first, .n_samples = count, .column = column});
    }
    for (const auto& [first, count] : rows) {
      found.rows.push_back({.stimulus = {first, count}});
    }
    std::vector<Division> divisions;
    for (const SweepPlace& place : divide(found, {n_samples, n_columns})) {
      divisions.push_back({place.part.range.value_or(SampleRange{0, n_samples}), place,
                           place.row == nullptr ? Index() : place.row - found.rows.data()});
    }
    return divisions;
  });
}

void bind_pairing(nb::module_& module) {
  nb::class_<PairingKeys>(module, "PairingKeys")
      .def(nb::init<std::uint64_t, std::optional<double>, std::optional<double>, std::string,
                    std::string>(),
           "electrode"_a, "sweep_number"_a.none(), "starting_time"_a.none(), "protocol_name"_a,
           "name"_a);
  nb::class_<ResponseIndex>(module, "ResponseIndex")
      .def(nb::init<std::vector<PairingKeys>>())
      .def("find", &ResponseIndex::find);
}

}  // namespace

void bind_sweep_rules(nb::module_& module) {
  bind_division(module);
  bind_pairing(module);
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
