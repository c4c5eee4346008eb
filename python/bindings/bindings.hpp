#pragma once

#include "conversions.hpp"
#include "nwb/as_reports.hpp"

namespace nwbstim::python {

using namespace nb::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

/// An object of the package's Python half: `nwbstim.<module>.<name>`.
nb::object python_name(const char* module, const char* name);

/// The methods that an NWB file and an ABF file have in common.
template <class File>
nb::class_<File> bind_series_file(nb::module_& module, const char* name) {
  return nb::class_<File>(module, name)
      .def_prop_ro("notes", &File::notes)
      .def(
          "series",
          [](const File& file, const Selection& which) { return as_reports(file.series(which)); },
          WithoutGil())
      .def("require_series",
           [](const File& file, const Selection& which) {
             std::ignore = file.require_series(which);
           })
      .def(
          "trace", [](const File& file, const SeriesReport& of) { return file.trace(of.series); },
          WithoutGil())
      .def(
          "response",
          [](const File& file, const SeriesReport& to) { return file.response(to.series); },
          WithoutGil());
}

/// Progress that shows nothing, and lets Ctrl-C end the work.
void check_interrupt(std::size_t done, std::size_t total);

void bind_types(nb::module_& module);
void bind_stimuli(nb::module_& module);
void bind_samples(nb::module_& module);
void bind_frames(nb::module_& module);
void bind_files(nb::module_& module);
void bind_searches(nb::module_& module);
void bind_sweep_rules(nb::module_& module);
void bind_abf(nb::module_& module);

}  // namespace nwbstim::python
