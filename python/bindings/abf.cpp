// Axon's ABF files.
#include <nwbstim/abf.hpp>

#include "bindings.hpp"

namespace nwbstim::python {

void bind_abf(nb::module_& module) {
  using Location = std::filesystem::path;
  using Texts = std::vector<std::string>;
  using File = const AbfFile&;
  nb::class_<AbfOptions>(module, "AbfOptions").def(nb::init<Texts, Texts, Location>());
  bind_series_file<AbfFile>(module, "AbfFile")
      .def_prop_ro("inputs", &AbfFile::inputs)
      .def("protocol", &AbfFile::protocol, WithoutGil())
      .def("why_no_response",
           [](File /*file*/, const SeriesReport& /*to*/) {
             return std::string("its output is paired with no input");
           })
      .def("recorded", &AbfFile::recorded, WithoutGil());
  module.def(
      "open_abf",
      [](const Location& path, const AbfOptions& options) { return AbfFile(path, options); },
      WithoutGil());
  module.def("looks_like_abf", looks_like_abf, WithoutGil());
  module.def(
      "read_metadata", [](const Location& path) { return read_metadata(path); }, WithoutGil());
  module.def(
      "import_abf",
      [](const std::vector<Location>& files, const Location& output, const AbfOptions& options,
         const Metadata& metadata, bool overwrite) {
        return import_abf(files, output, {options, metadata, overwrite, check_interrupt}).notes;
      },
      WithoutGil());
  module.def("annotate_from_abf", annotate_from_abf, WithoutGil());
}

}  // namespace nwbstim::python
