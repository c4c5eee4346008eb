// Streams series into CSV, TSV, ATF and NPY files.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <nwbstim/error.hpp>
#include <nwbstim/output_file.hpp>
#include <nwbstim/quantity.hpp>
#include <nwbstim/shape.hpp>

#include "formats/csv.hpp"
#include "formats/npy_header.hpp"
#include "formats/waveforms/rows.hpp"
#include "support/decimal.hpp"
#include "support/strings.hpp"

namespace nwbstim {
namespace {

using waveforms::quoted_cell;

/// Values held at once, over all series.
constexpr std::int64_t values_per_block = 1 << 18;

/// Throws unless `describe` says the same of every series.
void require_same(const std::vector<Trace>& traces, const std::string& target,
                  std::string (*describe)(const Trace&), std::string_view remedy) {
  const std::string first = describe(traces[0]);
  for (const Trace& trace : traces) {
    if (describe(trace) != first) {
      throw CheckError(fmt::format("{}: cannot hold both {}, with {}, and {}, with {}; {}", target,
                                   quoted_cell(traces[0].name), first, quoted_cell(trace.name),
                                   describe(trace), remedy));
    }
  }
}

std::string rate_in_words(const Trace& trace) {
  return trace.rate == 0 ? "timestamps" : "a rate of " + format_quantity(trace.rate, "Hz", 12);
}

std::string length_in_words(const Trace& trace) {
  return fmt::format("{} samples", trace.n_samples);
}

std::string symbol_in_header(const Trace& trace) {
  const Unit unit = parse_unit(trace.unit);
  return !unit.known ? trace.unit : unit.symbol.empty() ? "none" : unit.symbol;
}

std::string unit_in_words(const Trace& trace) {
  return "the unit " + quoted_cell(symbol_in_header(trace));
}

/// Appends the shortest digits that read back as `value`, with the point moved `shift` places.
void append_number(std::string& text, double value, int shift = 0) {
  if (shift == 0 || value == 0 || !std::isfinite(value)) {
    std::array<char, 32> buffer;
    text.append(
        buffer.data(),
        std::to_chars(buffer.data(), buffer.data() + buffer.size(), value == 0 ? 0 : value).ptr);
  } else {
    Figures(std::abs(value)).append_to(text.append(value < 0 ? 1 : 0, '-'), shift, 0, 14);
  }
}

struct RowFormat {
  char delimiter = ',';
  std::string_view line_end = "\n";
  int shift = 0;  ///< 12 for values in pA
  bool needs_finite = false;
};

void read_clock(const Trace& trace, std::int64_t first, std::vector<double>& times) {
  if (trace.rate == 0) {
    trace.read_times(first, times);
    return;
  }
  for (double& time : times) {
    time = static_cast<double>(first++) / trace.rate;
  }
}

/// The part of a series that falls in a block of `times`.
void read_block(const Trace& trace, std::int64_t first, const std::vector<double>& times,
                std::vector<double>& values, const std::string& target) {
  values.resize(static_cast<std::size_t>(
      std::clamp<std::int64_t>(trace.n_samples - first, 0, std::ssize(times))));
  if (values.empty()) {
    return;
  }
  if (trace.rate == 0) {
    trace.read_times(first, values);
    // The sweeps of one series differ by the rounding of their session times.
    const auto same = [](double a, double b) { return std::abs(a - b) <= time_slack; };
    if (!std::equal(values.begin(), values.end(), times.begin(), same)) {
      throw CheckError(fmt::format(
          "{}: has one column of times, but {} has other timestamps than the rest; choose one "
          "series with `pattern`, or give `rate`",
          target, quoted_cell(trace.name)));
    }
  }
  trace.read_samples(first, values);
}

/// A series that has ended leaves its cells empty.
void write_rows(OutputFile& file, const std::vector<Trace>& traces, const RowFormat& format,
                const std::string& target) {
  const Trace& longest = *std::ranges::max_element(traces, {}, &Trace::n_samples);
  const std::int64_t block = std::max<std::int64_t>(16, values_per_block / std::ssize(traces));
  std::vector<double> times;
  std::vector<std::vector<double>> columns(traces.size());
  std::string row;
  for (std::int64_t first = 0; first < longest.n_samples; first += block) {
    times.resize(static_cast<std::size_t>(std::min(block, longest.n_samples - first)));
    read_clock(longest, first, times);
    for (std::size_t k = 0; k < traces.size(); ++k) {
      read_block(traces[k], first, times, columns[k], target);
    }
    for (std::size_t i = 0; i < times.size(); ++i) {
      row.clear();
      append_number(row, times[i]);
      for (const std::vector<double>& column : columns) {
        row += format.delimiter;
        if (i < column.size()) {
          if (format.needs_finite && !std::isfinite(column[i])) {
            throw CheckError(fmt::format("{}: a rig cannot play the value {} at {} s", target,
                                         column[i], times[i]));
          }
          append_number(row, column[i], format.shift);
        }
      }
      file.write(row.append(format.line_end));
    }
  }
}

void write_delimited(OutputFile& file, const std::vector<Trace>& traces, char delimiter,
                     const std::string& target) {
  std::string header = "time (s)";
  for (const Trace& trace : traces) {
    header += delimiter;
    header += csv_cell(fmt::format("{} ({})", trace.name.empty() ? "stimulus" : trace.name,
                                   symbol_in_header(trace)));
  }
  file.write(header + "\n");
  write_rows(file, traces, {.delimiter = delimiter}, target);
}

/// One signal, with a sweep for each series, and the records that pClamp's own exports have.
void write_atf(OutputFile& file, const std::vector<Trace>& traces, const std::string& target) {
  const Trace& first = traces[0];
  if (first.rate == 0) {
    throw CheckError(
        fmt::format("{}: a rig plays at a fixed rate, but {} has timestamps; give `rate`", target,
                    quoted_cell(first.name)));
  }
  std::string unit = symbol_in_header(first);
  const int shift = unit == "A" ? 12 : unit == "V" ? 3 : 0;
  unit.insert(0, shift == 12 ? "p" : shift == 3 ? "m" : "");
  std::erase_if(unit, [](char letter) { return letter == '"' || letter < ' '; });
  std::string starts;
  std::string signals = "\"Signals=\"";
  std::string titles = "\"Time (s)\"";
  for (std::size_t k = 0; k < traces.size(); ++k) {
    const double start = static_cast<double>(k) * static_cast<double>(first.n_samples) / first.rate;
    starts += fmt::format("{}{:.3f}", k == 0 ? "" : ",", 1e3 * start);
    signals += "\t\"Cmd 0\"";
    titles += fmt::format("\t\"Trace #{} ({})\"", k + 1, unit);
  }
  file.write(fmt::format(
      "ATF\t1.0\r\n5\t{}\r\n\"AcquisitionMode=Episodic Stimulation\"\r\n\"Comment=\"\r\n"
      "\"SweepStartTimesMS={}\"\r\n\"SignalsExported=Cmd 0\"\r\n{}\r\n{}\r\n",
      traces.size() + 1, starts, signals, titles));
  write_rows(file, traces, {'\t', "\r\n", shift, /*needs_finite=*/true}, target);
}

void write_npy(OutputFile& file, const std::vector<Trace>& traces, const std::string& target) {
  const std::int64_t n = traces[0].n_samples;
  if (traces.size() > 1 && std::ssize(traces) > n) {
    throw CheckError(fmt::format(
        "{}: {} series of {} samples would be read back with their axes swapped; write a CSV file",
        target, traces.size(), n));
  }
  file.write(npy_header(
      std::endian::native == std::endian::little ? "<f8" : ">f8",
      traces.size() == 1 ? fmt::format("{},", n) : fmt::format("{}, {}", traces.size(), n)));
  std::vector<double> values;
  for (const Trace& trace : traces) {
    for (std::int64_t first = 0; first < n; first += values_per_block) {
      values.resize(static_cast<std::size_t>(std::min(values_per_block, n - first)));
      trace.read_samples(first, values);
      file.write({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(double)});
    }
  }
}

}  // namespace

void write_waveforms(const std::filesystem::path& path, const std::vector<Trace>& traces,
                     bool overwrite) {
  const std::string target = path.string();
  const std::string extension = lower_case(path.extension().string());
  const bool delimited = extension == ".csv" || extension == ".tsv";
  if (!delimited && extension != ".atf" && extension != ".npy") {
    throw InputError(fmt::format("{}: the name must end in .csv, .tsv, .npy or .atf", target));
  }
  if (traces.empty()) {
    throw CheckError(fmt::format("{}: there is no series to write", target));
  }
  require_same(traces, target, rate_in_words, "choose series with `pattern`, or give `rate`");
  if (!delimited) {
    for (const auto describe : {length_in_words, unit_in_words}) {
      require_same(traces, target, describe, "choose series with `pattern`, or write a CSV file");
    }
  }
  OutputFile file(path, overwrite);
  if (delimited) {
    write_delimited(file, traces, extension == ".csv" ? ',' : '\t', target);
  } else if (extension == ".atf") {
    write_atf(file, traces, target);
  } else {
    write_npy(file, traces, target);
  }
  file.commit();
}

}  // namespace nwbstim
