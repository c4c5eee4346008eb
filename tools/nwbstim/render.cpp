#include <fmt/format.h>

#include <nwbstim/breakpoints.hpp>
#include <nwbstim/create.hpp>
#include <nwbstim/render.hpp>
#include <nwbstim/waveform_file.hpp>

#include "abf_options.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "frames.hpp"
#include "options.hpp"

namespace tool {
namespace {

using nwbstim::CheckError;
using nwbstim::InputError;

struct RenderArguments {
  std::string file, output, rate, parameter, tolerance;
  bool breakpoints = false, hold = false, force = false;
  SelectionOptions selection;
  ExtensionOption extensions;
  FrameArguments frames;
  AbfArguments abf;
};

/// A waveform to write, from wherever it came.
struct Source {
  std::string name;
  nwbstim::Sweep sweep;
  std::optional<nwbstim::Trace> timing{};  // of a series in a file
};

/// Empty where the frames of a visual protocol are wanted in their place.
std::vector<Source> time_courses(const std::vector<nwbstim::VisualProtocol>& protocols,
                                 const RenderArguments& given) {
  if (protocols.empty()) {
    throw CheckError(given.file + ": has no visual protocol, which --parameter is for");
  }
  if (given.parameter.empty()) {
    if (holds_frames(given.output) && !given.breakpoints) {
      return {};
    }
    throw InputError(given.file +
                     ": a visual protocol has no single waveform; name one of its parameters with "
                     "--parameter, or write its frames to a .png, .gif or .npy file");
  }
  std::vector<Source> sources;
  sources.reserve(protocols.size());
  for (const auto& visual : protocols) {
    // A screen's refresh rate is not recorded. This one resolves what any screen shows.
    sources.push_back(
        {protocols.size() == 1 ? given.parameter : visual.name + "/" + given.parameter,
         {.stimulus = time_course(visual, given.parameter),
          .rate = 1000,
          .duration = visual.stimuli.end_time()}});
  }
  return sources;
}

std::vector<Source> from_protocol(const RenderArguments& given) {
  const auto recording = given.abf.open(given.file);
  const nwbstim::Protocol protocol =
      recording ? recording->protocol()
                : nwbstim::read_protocol(given.file, given.extensions.types());
  if (protocol.sweeps.empty() || !given.parameter.empty()) {
    return time_courses(given.selection.choose(protocol.visual), given);
  }
  tell_notes(given.file, warnings(protocol));
  const auto names = protocol.series_names();
  std::vector<Source> sources;
  for (const std::size_t i : given.selection.choose(protocol, given.file)) {
    sources.push_back({names[i], protocol.sweeps[i]});
  }
  return sources;
}

std::vector<Source> from_nwb(const RenderArguments& given) {
  given.abf.refuse_for(given.file);
  const nwbstim::NwbFile file(given.file, given.extensions.types());
  tell_notes(given.file, file.notes());
  const nwbstim::Selection selection = given.selection.selection();
  const auto visual = file.visual_protocols(selection.pattern);
  if (!given.parameter.empty() || (!visual.empty() && file.series(selection).empty())) {
    return time_courses(visual, given);
  }
  std::vector<Source> sources;
  const auto all = file.require_series(selection);
  for (const auto& series : all) {
    if (!series.error.empty()) {
      throw CheckError(series.error);
    }
    if (series.stimulus) {
      sources.push_back(
          {series.name,
           {.stimulus = *series.stimulus, .rate = series.rate, .duration = series.duration},
           file.trace(series)});
    }
  }
  if (sources.empty()) {
    throw CheckError(fmt::format("{}: {} has no components to render; `nwbstim annotate` adds them",
                                 given.file, all.front().path));
  }
  if (sources.size() < all.size()) {
    tell(
        fmt::format("{} series have no components, and are left out", all.size() - sources.size()));
  }
  return sources;
}

nwbstim::Breakpoints points_of(const nwbstim::Sweep& sweep, const RenderArguments& given) {
  return breakpoints(
      sweep.stimulus,
      {.interpolation = given.hold ? nwbstim::Interpolation::hold : nwbstim::Interpolation::linear,
       .tolerance = positive_quantity(given.tolerance, sweep.stimulus.unit(), "--tolerance"),
       .until = sweep.duration > 0 ? std::optional(sweep.duration) : std::nullopt});
}

nwbstim::Trace trace_of(Source& source, const RenderArguments& given) {
  nwbstim::Sweep& sweep = source.sweep;
  const auto rate = positive_quantity(given.rate, nwbstim::units::hertz, "--rate");
  if (source.timing && !rate) {
    return as_trace(sweep.stimulus, *source.timing);
  }
  sweep.rate = rate.value_or(sweep.rate);
  return as_trace(sweep.stimulus, {sweep.rate, sweep.n_samples()}, source.name);
}

int render(const RenderArguments& given) {
  if (given.breakpoints ? !given.rate.empty() : given.hold || !given.tolerance.empty()) {
    throw InputError("--hold and --tolerance go with --breakpoints, and --rate without it");
  }
  refuse_same_file(given.file, given.output);
  const FrameRequest frames{given.file,   given.output,    given.rate,      given.force,
                            given.frames, given.selection, given.extensions};
  if (given.frames.asks_for_frames(given.output)) {
    if (given.breakpoints || !given.parameter.empty()) {
      throw InputError("--parameter and --breakpoints give waveforms, and do not go with frames");
    }
    return render_frames(frames);
  }
  std::vector<Source> sources =
      nwbstim::looks_like_nwb(given.file) ? from_nwb(given) : from_protocol(given);
  if (sources.empty()) {
    return render_frames(frames);
  }
  std::vector<nwbstim::Trace> traces;
  std::vector<std::pair<std::string, nwbstim::Breakpoints>> lists;
  for (Source& source : sources) {
    try {
      // At another rate, noise is still the noise that was described.
      if (nwbstim::Sweep& sweep = source.sweep; sweep.rate > 0) {
        sweep.stimulus = sweep.stimulus.for_series(sweep.stimulus.unit(), sweep.rate);
      }
      if (given.breakpoints) {
        lists.emplace_back(source.name, points_of(source.sweep, given));
      } else {
        traces.push_back(trace_of(source, given));
      }
    } catch (const CheckError& error) {
      throw CheckError(fmt::format("{}: {}: {}", given.file, source.name, error.what()));
    }
  }
  if (given.breakpoints) {
    write_breakpoints(given.output, lists, given.force);
  } else {
    write_waveforms(given.output, traces, given.force);
  }
  tell(fmt::format("wrote {}: {} series", given.output, sources.size()));
  return 0;
}

}  // namespace

void add_render(Parser& parser) {
  static RenderArguments given;
  Command command = parser.add("render", "Rebuild waveforms or screen frames from the components");
  command.required("FILE", given.file, "An annotated NWB file, a protocol or an ABF file")
      .required("-o,--output", given.output, "The file to write", "OUT.{csv,npy,atf,png,gif}");
  given.selection.add_to(command);
  command
      .option("--rate", given.rate, "Another rate than the series' own, or than a movie's 25Hz",
              "RATE")
      .flag("--breakpoints", given.breakpoints,
            "Write (time, value) points for a simulator, joined by lines")
      .flag("--hold", given.hold, "Points whose values are held")
      .option("--tolerance", given.tolerance,
              "How far points may be from a curve (0.1% of the peak): 1pA", "VALUE")
      .option("--parameter", given.parameter,
              "The time course of a visual parameter (at 1 kHz): theta", "NAME")
      .flag("--force", given.force, "Overwrite the output");
  given.frames.add_to(command);
  given.extensions.add_to(command);
  given.abf.add_to(command);
  command
      .examples({"nwbstim render described.nwb --series sweep_001 -o sweep.csv",
                 "nwbstim render examples/multipatch.yaml --breakpoints -o points.csv",
                 "nwbstim render examples/moving_grating.yaml --at 6s -o frame.png"})
      .run([] { return render(given); });
}

}  // namespace tool
