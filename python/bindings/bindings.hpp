#pragma once

#include "conversions.hpp"

namespace nwbstim::python {

using namespace nb::literals;
using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

/// An object of the package's Python half: `nwbstim.<module>.<name>`.
nb::object python_name(const char* module, const char* name);

std::vector<SeriesReport> as_reports(const std::vector<Series>& series);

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
