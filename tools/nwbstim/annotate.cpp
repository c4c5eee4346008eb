#include <fmt/format.h>

#include <algorithm>
#include <nwbstim/file_error.hpp>

#include "abf_options.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"
#include "support/strings.hpp"

namespace tool {
namespace {

struct AnnotateArguments {
  std::string file, protocol;
  bool infer = false, force = false, overwrite = false, replace = false;
  bool linked = false, intervals = false;
  EditTarget target;
  SelectionOptions selection;
  ExtensionOption extensions;
  AbfArguments abf;
};

nwbstim::Edited annotate_with_protocol(const AnnotateArguments& given,
                                       const nwbstim::EditOptions& options) {
  if (const auto recording = given.abf.open(given.protocol)) {
    return annotate_from_abf(given.file, *recording, options);
  }
  return nwbstim::annotate(
      given.file, read_protocol(given.protocol, options.types, nwbstim::Sizes::leave_to_samples),
      options);
}

nwbstim::Edited edit(const AnnotateArguments& given, const nwbstim::EditOptions& options) try {
  return given.infer ? annotate_inferred(given.file, options)
                     : annotate_with_protocol(given, options);
} catch (const nwbstim::OutputExistsError& error) {
  // Here --force would also store components that do not match.
  std::string message = error.what();
  nwbstim::replace_all(message, "`overwrite`", "--overwrite");
  throw nwbstim::OutputExistsError(message);
}

int annotate(const AnnotateArguments& given) {
  if (given.protocol.empty() != given.infer) {
    throw nwbstim::InputError("give either --protocol PROTOCOL or --infer");
  }
  refuse_same_file(given.protocol, given.target.output);
  const nwbstim::EditOptions options{
      .output = given.target.path(),
      .selection = given.selection.selection(),
      .overwrite = given.overwrite || given.force,
      .replace = given.replace || given.force,
      .accept_mismatch = given.force,
      .types = given.extensions.types(),
      .progress = progress_line(given.infer ? "inferring" : "comparing"),
      .linked = given.linked,
      .intervals = given.intervals};
  if (given.infer) {
    given.abf.refuse_for(given.file);
  }
  const nwbstim::Edited edited = edit(given, options);
  print(to_text(edited.series));
  tell_notes(given.file, edited.notes);
  tell_about(edited.series);
  const std::size_t failures = tell_about(edited.skipped);
  const auto mismatches = std::ranges::count_if(edited.series, [](const auto& report) {
    return report.fit && report.fit->verdict == nwbstim::Verdict::mismatch;
  });
  tell(fmt::format(
      "annotated {} series in {}{}", edited.series.size(),
      given.target.in_place ? given.file : given.target.output,
      mismatches == 0
          ? ""
          : fmt::format("; as forced, although {} do not match their samples", mismatches)));
  return failures == 0 ? 0 : 1;
}

}  // namespace

void add_annotate(Parser& parser) {
  static AnnotateArguments given;
  Command command = parser.add("annotate", "Add components to the stimulus series of an NWB file");
  command.required("FILE", given.file, "An NWB file")
      .option("--protocol", given.protocol,
              "Sweep k of this protocol, or ABF file, describes the k-th series", "PROTOCOL")
      .flag("--infer", given.infer, "Recover the components from the samples");
  given.target.add_to(command);
  given.selection.add_to(command);
  command.flag("--linked", given.linked, "Leave the series as they are, for DANDI and Neo")
      .flag("--intervals", given.intervals, "Also add a TimeIntervals table of the components")
      .flag("--overwrite", given.overwrite, "Overwrite the output")
      .flag("--replace", given.replace, "Replace components that a series has already")
      .flag("--force", given.force, "Both, and store components that do not match the samples");
  given.extensions.add_to(command);
  given.abf.add_to(command);
  command
      .examples({"nwbstim annotate cell.nwb --protocol steps.yaml -o described.nwb",
                 "nwbstim annotate cell.nwb --infer --linked --intervals --in-place"})
      .run([] { return annotate(given); });
}

}  // namespace tool
