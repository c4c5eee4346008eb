// Tables over many files, and what Python needs to infer the sweeps of PyNWB's objects.
#include <nanobind/stl/function.h>

#include <algorithm>
#include <nwbstim/batch.hpp>

#include "bindings.hpp"

namespace nwbstim::python {

void bind_searches(nb::module_& module) {
  using Paths = std::vector<std::filesystem::path>;
  // As texts, because a Python Path would take a slash out of a URL.
  module.def(
      "find_nwb_files",
      [](const Paths& paths) {
        const Paths found = find_nwb_files(paths);
        return std::vector<std::string>(found.begin(), found.end());
      },
      WithoutGil());
  nb::class_<TableOptions>(module, "TableOptions")
      .def("__init__",
           [](TableOptions* options, const Selection& selection, const std::string& where,
              bool pulses, bool families, bool infer, const TypeCatalog& types) {
             const TableOptions given{.selection = selection,
                                      .pulses = pulses,
                                      .where = where,
                                      .types = types,
                                      .infer = infer,
                                      .families = families};
             check_options(given);
             new (options) TableOptions(given);
           });
  module.def(
      "tabulate",
      [](const Paths& paths, TableOptions options, const Progress& progress) {
        options.progress = [&](std::size_t done, std::size_t total) {
          check_interrupt(done, total);
          progress(done, total);
        };
        Table table = tabulate(paths, options);
        if (table.unreadable_files == paths.size()) {
          std::rethrow_exception(table.first_failure);
        }
        return table;
      },
      WithoutGil());
  module.def(
      "tabulate_series",
      [](const std::string& file, const std::vector<SeriesReport>& series,
         const TableOptions& options) { return tabulate(file, series, options); },
      WithoutGil());
  module.def(
      "infer_sweeps",
      [](const std::vector<SeriesReport>& sweeps, const std::vector<Trace>& traces) {
        std::vector<Series> series;
        std::ranges::transform(sweeps, std::back_inserter(series), &SeriesReport::series);
        return infer_series(std::move(series), traces, check_interrupt);
      },
      WithoutGil());
}

}  // namespace nwbstim::python
