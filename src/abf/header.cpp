// Checks and completes what either version of the format stores.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nwbstim/rounding.hpp>
#include <set>

#include "abf/stored_header.hpp"

namespace nwbstim::abf {
namespace {

/// From a sample every nanosecond to one a day, in µs. Anything else is damage.
constexpr double shortest_interval = 1e-3;
constexpr double longest_interval = 86'400e6;

StoredHeader read_either_version(const Source& source) {
  if (source.size() == 0) {
    source.fail("is empty");
  }
  const std::string signature =
      source.read({0, 1, std::min<std::int64_t>(source.size(), 4)}, "the header", 4);
  if (signature != "ABF " && signature != "ABF2") {
    source.fail(signature.starts_with("ATF")
                    ? "is an Axon text file (ATF), which holds no protocol"
                    : "is not an ABF file, since it does not start with \"ABF\"; the formats of "
                      "pCLAMP 5 and earlier are not supported");
  }
  return signature == "ABF " ? read_version_1(source) : read_version_2(source);
}

/// The interval is a float32, in which 30 kHz is 33.333332 µs. The rate is the number of six digits
/// that gives it, if there is one.
double rate_of(double interval) {
  const double rate = 1e6 / interval;
  const double rounded = round_decimal(rate, 0, 6);
  return std::abs(rounded - rate) <= rate * std::numeric_limits<float>::epsilon() ? rounded : rate;
}

std::optional<ClockTime> clock_time(std::int64_t date, std::int64_t milliseconds) {
  namespace time = std::chrono;
  // Early versions store two digits of the year, and pCLAMP is from the 1980s.
  std::int64_t year = date / 10000;
  year += year >= 100 ? 0 : year >= 80 ? 1900 : 2000;
  if (date <= 0 || year < 1980 || year > 9999 || milliseconds < 0 ||
      time::milliseconds(milliseconds) > time::hours(24)) {
    return std::nullopt;
  }
  const time::year_month_day day{time::year(static_cast<int>(year)),
                                 time::month(static_cast<unsigned>(date / 100 % 100)),
                                 time::day(static_cast<unsigned>(date % 100))};
  return day.ok() ? std::optional(time::local_days(day) + time::milliseconds(milliseconds))
                  : std::nullopt;
}

void check_samples(const Source& source, const StoredHeader& stored) {
  const Header& header = stored.header;
  if (header.mode < Mode::variable_length || header.mode > Mode::episodic) {
    source.fail(fmt::format("is damaged: its mode of acquisition is {}, but ABF has 1 to 5",
                            static_cast<int>(header.mode)));
  }
  if (header.samples.count == 0) {
    source.fail("holds no samples; it may be a protocol file, or a recording that was not closed");
  }
  if ((stored.sample_format != 0 && stored.sample_format != 1) ||
      header.samples.entry_bytes != (stored.sample_format == 0 ? 2 : 4)) {
    source.fail(fmt::format(
        "is damaged: its samples have format {} and {} bytes each, but must be int16 or float32",
        stored.sample_format, header.samples.entry_bytes));
  }
  source.require(header.samples, "the samples");
  if (!(stored.interval >= shortest_interval && stored.interval <= longest_interval)) {
    source.fail(fmt::format("is damaged: its sampling interval is {} µs", stored.interval));
  }
  if (stored.changes_rate) {
    source.fail(
        "changes its sampling rate within a sweep (a split clock, or slow epochs), which is not "
        "supported");
  }
}

void scale_inputs(const Source& source, StoredHeader& stored) {
  for (std::size_t i = 0; i < stored.gains.size(); ++i) {
    Input& input = stored.header.inputs[i];
    if (stored.header.has_floats()) {
      input.count_zero = 0;
      continue;
    }
    const InputGains& gains = stored.gains[i];
    input.count_size = stored.input_range / static_cast<double>(stored.input_counts) /
                       (gains.instrument * gains.conditioner * gains.programmable *
                        (input.telegraph ? input.telegraph->gain : 1));
    if (!std::isnormal(input.count_size) || !std::isfinite(input.count_zero)) {
      source.fail(fmt::format("is damaged: the gains of input \"{}\" make one count {} and zero {}",
                              input.name, input.count_size, input.count_zero));
    }
  }
}

/// Options and the names of series need each channel to have a name of its own.
template <class Channels>
void name_channels(Channels& channels, std::string_view stem) {
  std::set<std::string> taken;
  for (Channel& channel : channels) {
    const std::string wanted =
        channel.name.empty() ? fmt::format("{} {}", stem, channel.number) : channel.name;
    channel.name = wanted;
    for (int copy = 2; !taken.insert(channel.name).second; ++copy) {
      channel.name = fmt::format("{} ({})", wanted, copy);
    }
  }
}

void note_what_is_left_out(StoredHeader& stored) {
  const auto note = [&](bool applies, std::string text) {
    if (applies) {
      stored.header.notes.push_back(std::move(text));
    }
  };
  const bool is_episodic = stored.header.mode == Mode::episodic;
  note(is_episodic && stored.subtracts_leak,
       "leak subtraction (P/N) was on; its sub-sweeps are not described, and the samples are as "
       "Clampex corrected them");
  note(is_episodic && stored.tests_membrane,
       "a membrane test ran between the sweeps; its pulses are not described");
  note(is_episodic && stored.averaged_runs > 1,
       fmt::format("the protocol has {} runs, so each sweep may be an average",
                   stored.averaged_runs));
  note(is_episodic && std::ranges::any_of(stored.header.outputs, &Output::has_conditioning),
       "a conditioning train ran before each sweep; its pulses are not described");
  note(stored.has_math, "its math signal is left out; the channels that it is made from are kept");
  note(stored.n_changes > 0,
       fmt::format("{} settings, such as a holding level or a gain, were changed during the "
                   "recording; only those of its start are used",
                   stored.n_changes));
  note(stored.n_voice_tags > 0, "the sound of its voice tags is left out");
  note(stored.n_annotations > 0, "the annotations that other programs added are left out");
}

}  // namespace

const Output* Header::output(int number) const {
  const auto found = std::ranges::find(outputs, number, &Output::number);
  return found == outputs.end() ? nullptr : &*found;
}

std::string file_name_of(const std::string& path) {
  return path.substr(path.find_last_of("\\/") + 1);
}

Header read_header(const Source& source) {
  StoredHeader stored = read_either_version(source);
  Header& header = stored.header;
  check_samples(source, stored);
  name_channels(header.inputs, "IN");
  name_channels(header.outputs, "OUT");
  scale_inputs(source, stored);
  header.rate = rate_of(stored.interval);
  header.start = clock_time(stored.date, stored.milliseconds);
  // A protocol that was never saved is called "(untitled)", and has no extension.
  const std::string protocol_file = file_name_of(stored.protocol_path);
  if (const std::size_t dot = protocol_file.rfind('.'); dot != std::string::npos) {
    header.protocol = protocol_file.substr(0, dot);
  }
  for (Output& output : header.outputs) {
    std::erase_if(output.epochs, [](const Epoch& epoch) { return epoch.type == EpochType::off; });
    header.section_offsets.push_back(output.file.copy_offset);
  }
  read_times(source, stored);
  note_what_is_left_out(stored);
  return std::move(header);
}

}  // namespace nwbstim::abf
