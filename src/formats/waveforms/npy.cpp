// Reads NumPy's NPY format, versions 1 to 3.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstring>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>

#include "formats/waveforms/clock.hpp"
#include "formats/waveforms/heading.hpp"
#include "formats/waveforms/readers.hpp"
#include "formats/waveforms/rows.hpp"
#include "support/strings.hpp"

namespace nwbstim::waveforms {
namespace {

template <class T>
double load(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<double>(value);
}

/// IEEE binary16: a sign, 5 bits of exponent and 10 of fraction.
double load_half(const char* bytes) {
  const auto bits = static_cast<int>(load<std::uint16_t>(bytes));
  const int exponent = (bits >> 10) & 31;
  const int fraction = bits & 1023;
  const double special = fraction == 0 ? HUGE_VAL : std::nan("");
  const double magnitude = exponent == 31  ? special
                           : exponent == 0 ? std::ldexp(fraction, -24)
                                           : std::ldexp(1024 + fraction, exponent - 25);
  return bits >= 0x8000 ? -magnitude : magnitude;
}

struct Dtype {
  char kind;
  std::size_t size;
  double (*load)(const char*);
  Precision precision;
};

constexpr std::array dtypes{
    Dtype{'b', 1, load<std::uint8_t>, {}},
    Dtype{'i', 1, load<std::int8_t>, {.step = 1}},
    Dtype{'i', 2, load<std::int16_t>, {.step = 1}},
    Dtype{'i', 4, load<std::int32_t>, {.step = 1}},
    Dtype{'i', 8, load<std::int64_t>, {.step = 1}},
    Dtype{'u', 1, load<std::uint8_t>, {.step = 1}},
    Dtype{'u', 2, load<std::uint16_t>, {.step = 1}},
    Dtype{'u', 4, load<std::uint32_t>, {.step = 1}},
    Dtype{'u', 8, load<std::uint64_t>, {.step = 1}},
    Dtype{'f', 2, load_half, {.step = 0x1p-24, .relative = Precision::of_float(2)}},
    Dtype{'f', 4, load<float>, {.relative = Precision::of_float(4)}},
    Dtype{'f', 8, load<double>, {.relative = Precision::of_float(8)}},
    Dtype{'f',
          sizeof(long double),
          load<long double>,
          {.relative = Precision::of_float(sizeof(long double))}},
};

/// The array as series of samples. Its longer axis is time.
struct Array {
  ByteSource bytes;
  std::uint64_t start = 0;
  Dtype dtype{};
  bool swapped = false;
  std::uint64_t n_series = 1;
  std::uint64_t n_samples = 1;
  bool series_are_columns = false;
  bool interleaved = false;

  void read(std::uint64_t series, std::uint64_t first, std::span<double> out) const {
    const std::uint64_t stride = (interleaved ? n_series : 1) * dtype.size;
    const std::uint64_t origin = start + series * (interleaved ? 1 : n_samples) * dtype.size;
    const std::size_t block = std::max<std::size_t>(1, (std::size_t{1} << 20) / stride);
    std::vector<char> buffer;
    for (std::size_t done = 0; done < out.size(); done += block) {
      const std::size_t n = std::min(block, out.size() - done);
      buffer.resize((n - 1) * stride + dtype.size);
      bytes.read(origin + (first + done) * stride, buffer);
      for (std::size_t i = 0; i < n; ++i) {
        char* const item = buffer.data() + i * stride;
        if (swapped) {
          std::reverse(item, item + dtype.size);
        }
        out[done + i] = dtype.load(item);
      }
    }
  }

  [[nodiscard]] std::vector<double> first_series(std::uint64_t n) const {
    std::vector<double> values(std::min(n, n_samples));
    read(0, 0, values);
    return values;
  }
};

/// The header is a Python dict. Returns the text from the value of `key` on.
std::string_view value_of(std::string_view header, std::string_view key) {
  const auto colon = header.find(':', std::min(header.find(key), header.size()));
  if (colon == std::string_view::npos) {
    throw InputError(fmt::format("the NPY header has no \"{}\"", key));
  }
  return trim(header.substr(colon + 1));
}

std::string read_npy_header(Array& array) {
  const auto take = [&](std::uint64_t n) {
    if (n > 1'000'000 || array.start + n > array.bytes.size) {
      throw InputError("the NPY header is cut off or damaged");
    }
    std::string text(n, '\0');
    array.bytes.read(array.start, text);
    array.start += n;
    return text;
  };
  const int version = static_cast<unsigned char>(take(npy_magic.size() + 2)[npy_magic.size()]);
  if (version < 1 || version > 3) {
    throw InputError(fmt::format("is NPY version {}, where 1 to 3 are known", version));
  }
  std::uint64_t length = 0;
  const std::string little_endian = take(version == 1 ? 2 : 4);
  for (auto byte = little_endian.rbegin(); byte != little_endian.rend(); ++byte) {
    length = length << 8 | static_cast<unsigned char>(*byte);
  }
  return take(length);
}

void read_dtype(std::string_view descr, Array& array) {
  // The quoted text of a dtype. One without a mark of byte order is native.
  const std::string_view code = descr.substr(0, descr.find_first_of("'\"", 1) + 1);
  const std::string_view word = code.size() > 2 ? code.substr(1, code.size() - 2) : "";
  const auto* dtype = std::ranges::find_if(dtypes, [&](const Dtype& known) {
    return word.substr(word.find_first_of("<>|=") == 0 ? 1 : 0) ==
           fmt::format("{}{}", known.kind, known.size);
  });
  if (dtype == dtypes.end()) {
    throw InputError(fmt::format(
        "holds {}; a waveform is an array of real numbers",
        descr.starts_with('[') ? "records with named fields" : "the dtype " + quoted_cell(code)));
  }
  array.dtype = *dtype;
  array.swapped = code[1] == (std::endian::native == std::endian::little ? '>' : '<');
}

void read_shape(std::string_view header, Array& array) {
  std::string_view tuple = value_of(header, "shape");
  tuple = tuple.substr(0, tuple.find(')') + 1);
  std::vector<std::uint64_t> axes;  // without those of length 1
  std::uint64_t room = (array.bytes.size - array.start) / array.dtype.size;
  const auto refuse = [&](std::string_view why) {
    throw InputError(fmt::format("has the shape {}{}", quoted_cell(tuple), why));
  };
  if (!tuple.starts_with('(') || tuple.find_first_not_of("(), L0123456789") != std::string::npos) {
    refuse(", which is no tuple of lengths");
  }
  for (std::size_t at = 0; (at = tuple.find_first_of("0123456789", at)) != std::string::npos;) {
    std::uint64_t length = UINT64_MAX;
    at = static_cast<std::size_t>(
        std::from_chars(tuple.data() + at, tuple.data() + tuple.size(), length).ptr - tuple.data());
    if (length == 0) {
      refuse(", and so no samples");
    }
    room /= length;
    if (length > 1) {
      axes.push_back(length);
    }
  }
  if (axes.size() > 2) {
    refuse("; a waveform has one dimension, and several have two");
  }
  if (room == 0) {
    refuse(", but the file ends before the array does");
  }
  axes.resize(2, 1);
  array.n_samples = std::max(axes[0], axes[1]);
  array.n_series = std::min(axes[0], axes[1]);
  array.series_are_columns = axes[0] > axes[1];
  array.interleaved =
      array.series_are_columns != value_of(header, "fortran_order").starts_with("True");
  if (array.n_series > limits::waveform_columns) {
    refuse(fmt::format(", with more than the limit of {} series", limits::waveform_columns));
  }
}

Array open_array(const ByteSource& bytes, const std::string& source) {
  Array array{bytes};
  try {
    const std::string header = read_npy_header(array);
    read_dtype(value_of(header, "descr"), array);
    read_shape(header, array);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", source, error.what()));
  }
  return array;
}

/// The clock in the first row or column, if that holds times.
std::optional<Trace> clock_in(const Array& array, const std::string& source,
                              const WaveformOptions& options) {
  const bool declared = !options.time_unit.empty();
  if (array.n_series == 1 || (!declared && !looks_like_time(array.first_series(4096)))) {
    return std::nullopt;
  }
  if (array.n_samples > limits::waveform_cells) {
    if (!declared) {
      return std::nullopt;
    }
    throw InputError(fmt::format(
        "{}: has more than the limit of {} times; save the values alone, and give `rate`", source,
        limits::waveform_cells));
  }
  const std::vector<double> times = array.first_series(array.n_samples);
  const TimeColumn column{
      .times = times,
      .rounding = array.dtype.precision,
      .where = source,
      .place_of_sample = [&](std::size_t i) { return fmt::format("{}: sample {}", source, i); }};
  // Rows are what `write_waveforms` writes, and the first of them may well be a ramp.
  const bool is_ramp =
      options.rate && !array.series_are_columns && !fits_rate(column, *options.rate);
  if (!declared && (is_ramp || !looks_like_time(times))) {
    return std::nullopt;
  }
  return clock_of(column, options);
}

}  // namespace

std::vector<Trace> read_npy(const ByteSource& bytes, const std::string& source,
                            const WaveformOptions& options) {
  const Array array = open_array(bytes, source);
  const std::optional<Unit> unit = settle_unit("", options.unit, "`unit`", source);
  if (!unit) {
    ask_for_unit(source, "its values", options.rate || !options.time_unit.empty() ? "" : "`rate`");
  }
  const std::optional<Trace> own_clock = clock_in(array, source, options);
  Trace trace = own_clock ? *own_clock : clock_of(options, source);
  trace.unit = unit->name;
  trace.n_samples = static_cast<std::int64_t>(array.n_samples);
  trace.precision = array.dtype.precision;
  trace.precision.step *= unit->scale();
  // 10¹² is exact as a double and 10⁻¹² is not, so dividing rounds once.
  const double divisor = std::pow(10.0, -unit->power) / unit->factor;
  std::vector<Trace> traces;
  for (std::uint64_t series = own_clock ? 1 : 0; series < array.n_series; ++series) {
    trace.read_samples = [=](std::int64_t first, std::span<double> out) {
      array.read(series, static_cast<std::uint64_t>(first), out);
      for (double& value : out) {
        value /= divisor;
      }
    };
    traces.push_back(trace);
  }
  return traces;
}

}  // namespace nwbstim::waveforms
