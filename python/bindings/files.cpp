// NWB files, protocols and waveform files. Only `pickled_report` forks.
#include <algorithm>
#include <nwbstim/batch.hpp>
#include <nwbstim/create.hpp>
#include <nwbstim/waveform_file.hpp>

#include "bindings.hpp"
#include "io/same_file.hpp"

namespace nwbstim::python {
namespace {

using Path = std::filesystem::path;
using Reports = std::vector<SeriesReport>;

void bind_nwb_file(nb::module_& module) {
  nb::class_<Selection>(module, "Selection")
      .def(nb::init<std::string, std::optional<std::uint64_t>, std::string, std::string>(),
           "pattern"_a, "sweep"_a.none(), "electrode"_a = "", "protocol_name"_a = "")
      .def_ro("pattern", &Selection::pattern)
      .def_ro("sweep", &Selection::sweep)
      .def_ro("electrode", &Selection::electrode)
      .def_ro("protocol_name", &Selection::protocol_name);
  using File = const NwbFile&;
  bind_series_file<NwbFile>(module, "NwbFile")
      .def("visual_protocols", &NwbFile::visual_protocols, WithoutGil())
      .def(
          "why_no_response",
          [](File file, const SeriesReport& to) { return file.why_no_response(to.series); },
          WithoutGil())
      .def(
          "infer",
          [](File file, const Selection& which) {
            return infer_series(file, file.require_series(which), check_interrupt);
          },
          WithoutGil());
  module.def(
      "open_file", [](const Path& path, const TypeCatalog& types) { return NwbFile(path, types); },
      WithoutGil());
  module.def("looks_like_nwb", looks_like_nwb, WithoutGil());
}

void bind_edits(nb::module_& module) {
  nb::class_<EditOptions>(module, "EditOptions")
      .def(
          "__init__",
          [](EditOptions* options, const std::optional<Path>& output, const Selection& selection,
             bool overwrite, bool replace, bool accept_mismatch, const TypeCatalog& types,
             bool linked, bool intervals) {
            new (options) EditOptions{
                output.value_or(""), selection, overwrite, replace, accept_mismatch, types,
                check_interrupt,     linked,    intervals};
          },
          "output"_a.none(), "selection"_a, "overwrite"_a, "replace"_a, "accept_mismatch"_a,
          "types"_a, "linked"_a = false, "intervals"_a = false);
  module.def("annotate", annotate, WithoutGil());
  module.def("annotate_inferred", annotate_inferred, WithoutGil());
  using Text = std::optional<std::string>;
  module.def(
      "label",
      [](const Path& file, const std::string& component, const Text& name, const Text& role,
         const Text& description, const EditOptions& options) {
        return label(file, component, {name, role, description}, options);
      },
      "file"_a, "component"_a, "name"_a.none(), "role"_a.none(), "description"_a.none(),
      "options"_a, WithoutGil());
  module.def("strip", strip, WithoutGil());
}

void bind_protocols(nb::module_& module) {
  const auto sizes = [](bool lenient) { return lenient ? Sizes::leave_to_samples : Sizes::refuse; };
  module.def(
      "read_protocol",
      [=](const Path& path, const TypeCatalog& types, bool lenient) {
        return read_protocol(path, types, sizes(lenient));
      },
      WithoutGil());
  module.def(
      "parse_protocol",
      [](const std::string& text, const TypeCatalog& types) {
        return parse_protocol(text, "protocol", types);
      },
      WithoutGil());
  module.def("to_yaml", to_yaml, WithoutGil());
  module.def("to_protocol", to_protocol);
  module.def("protocol_warnings", warnings, WithoutGil());
  module.def("create_file", create_file, WithoutGil());
  module.def("time_course", [](const VisualProtocol& protocol, const std::string& name) {
    return time_course(protocol, name);
  });
}

/// Validates in a worker, as the tool does. It is for an interpreter that does nothing else.
nb::bytes pickled_report(const Path& path, bool strict, const TypeCatalog& types) {
  const auto pickled = [](const ValidationReport& report) {
    const nb::bytes bytes(nb::module_::import_("pickle").attr("dumps")(report));
    return std::string(bytes.c_str(), bytes.size());
  };
  std::string sent;
  run_batch(
      {path}, {},
      [&](const Path& file) { return pickled(validate(file, {.strict = strict, .types = types})); },
      [&](const BatchResult& result) {
        sent = result.failure.empty() ? result.output
                                      : pickled(ValidationReport::unreadable(path, result.failure));
      });
  return nb::bytes(sent.data(), sent.size());
}

void bind_reports(nb::module_& module) {
  module.def("refuse_same_file", &refuse_same_file);
  module.def("families", [](const Reports& reports) {
    std::vector<Series> series;
    std::ranges::transform(reports, std::back_inserter(series), &SeriesReport::series);
    return families(series);
  });
  module.def("series_text", [](const Reports& reports, const std::vector<VisualProtocol>& visual) {
    return to_text(reports, visual);
  });
  module.def(
      "validate",
      [](const Path& path, bool strict, const TypeCatalog& types) {
        return validate(path, {.strict = strict, .types = types});
      },
      WithoutGil());
  module.def("pickled_report", pickled_report);
  module.def("report_text", [](const ValidationReport& report) { return to_text(report); });
  module.def(
      "read_waveforms",
      [](const Path& path, const std::string& unit, const std::string& time_unit,
         std::optional<double> rate) { return read_waveforms(path, {unit, time_unit, rate}); },
      "path"_a, "unit"_a, "time_unit"_a, "rate"_a.none(), WithoutGil());
  module.def(
      "infer_traces",
      [](const std::vector<Trace>& traces) { return infer_series(traces, check_interrupt); },
      WithoutGil());
}

}  // namespace

void bind_files(nb::module_& module) {
  bind_nwb_file(module);
  bind_edits(module);
  bind_protocols(module);
  bind_reports(module);
}

}  // namespace nwbstim::python
