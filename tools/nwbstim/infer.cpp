#include <algorithm>
#include <nwbstim/waveform_file.hpp>

#include "abf_options.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "options.hpp"

namespace tool {
namespace {

struct InferArguments {
  std::string file, unit, time_unit, rate, channel;
  SelectionOptions selection;
  ReportFormat format;
  ExtensionOption extensions;
  AbfArguments abf;
};

void refuse_waveform_options(const InferArguments& given, const std::string& format) {
  if (!given.unit.empty() || !given.time_unit.empty() || !given.rate.empty()) {
    throw nwbstim::InputError(given.file + ": an " + format +
                              " file states its units and rates; --unit, --time-unit and "
                              "--rate are for other waveforms");
  }
}

std::vector<nwbstim::SeriesReport> infer_nwb(const InferArguments& given) {
  refuse_waveform_options(given, "NWB");
  const nwbstim::NwbFile file(given.file, given.extensions.types());
  tell_notes(given.file, file.notes());
  return infer_series(file, file.require_series(given.selection.selection()),
                      progress_line("inferring"));
}

std::vector<nwbstim::SeriesReport> infer_traces(const InferArguments& given,
                                                const std::vector<nwbstim::Trace>& all) {
  std::vector<std::string> names;
  std::ranges::transform(all, std::back_inserter(names), &nwbstim::Trace::name);
  std::vector<nwbstim::Trace> chosen;
  for (const std::size_t i : given.selection.choose(names, given.file)) {
    chosen.push_back(all[i]);
  }
  return infer_series(chosen, progress_line("inferring"));
}

std::vector<nwbstim::SeriesReport> infer_file(const InferArguments& given) {
  if (const auto recording = given.abf.open(given.file)) {
    refuse_waveform_options(given, "ABF");
    return infer_traces(given, recording->recorded(given.channel));
  }
  if (!given.channel.empty()) {
    throw nwbstim::InputError(given.file + ": --channel is for ABF files; select with --series");
  }
  if (nwbstim::looks_like_nwb(given.file)) {
    return infer_nwb(given);
  }
  return infer_traces(
      given, nwbstim::read_waveforms(
                 given.file, {given.unit, given.time_unit,
                              positive_quantity(given.rate, nwbstim::units::hertz, "--rate")}));
}

}  // namespace

void add_infer(Parser& parser) {
  static InferArguments given;
  Command command = parser.add("infer", "Recover components from samples, and print them");
  command.required("FILE", given.file, "NWB, ABF, or a waveform as CSV, TSV, text, ATF or NPY");
  given.selection.add_to(command);
  command.option("--unit", given.unit, "Of the values, if the file does not say: pA, mV, …", "UNIT")
      .option("--time-unit", given.time_unit,
              "Of the time column, if the file does not say: s, ms, …", "UNIT")
      .option("--rate", given.rate, "If the file has no times: 20kHz", "RATE")
      .option("--channel", given.channel, "ABF: the input that recorded the stimulus", "INPUT");
  given.format.add_to(command);
  given.extensions.add_to(command);
  given.abf.add_to(command);
  command
      .examples(
          {"nwbstim infer cell.nwb", "nwbstim infer command.npy --unit pA --rate 20kHz --yaml"})
      .run([] {
        const auto reports = infer_file(given);
        const std::size_t failures = tell_about(reports);
        given.format.print(reports);
        const bool all_fit = std::ranges::all_of(reports, [](const auto& report) {
          return report.fit && report.fit->verdict != nwbstim::Verdict::mismatch;
        });
        return failures == reports.size() ? 2 : all_fit ? 0 : 1;
      });
}

}  // namespace tool
