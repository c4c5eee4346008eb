// Opens a waveform file, and hands it to the reader of its format.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <map>
#include <memory>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>
#include <nwbstim/url.hpp>

#include "formats/input_bytes.hpp"
#include "formats/text_file.hpp"
#include "formats/waveforms/readers.hpp"
#include "io/files.hpp"

namespace nwbstim {
namespace {

void check_rate_option(const WaveformOptions& options) {
  if (options.rate && !(*options.rate > 0 && std::isnormal(*options.rate))) {
    throw InputError(fmt::format("`rate` is {} Hz, but must be above 0", *options.rate));
  }
}

std::vector<Trace> with_distinct_names(std::vector<Trace> traces, const std::string& source) {
  const std::string stem = file_name_of(source).stem().string();
  std::map<std::string, int> uses;
  for (std::size_t i = 0; i < traces.size(); ++i) {
    std::string& name = traces[i].name;
    if (name.empty()) {
      name = traces.size() == 1 ? stem : fmt::format("{}_{}", stem, i + 1);
    }
    if (const int use = ++uses[name]; use > 1) {
      name += fmt::format(" ({})", use);
    }
  }
  return traces;
}

/// The bytes of a regular file. The file stays open as long as a copy of the result lives.
std::optional<waveforms::ByteSource> open_bytes(const std::filesystem::path& path) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  const std::shared_ptr<std::FILE> file = error ? nullptr : io::open_input(path);
  if (!file) {
    return std::nullopt;
  }
  return waveforms::ByteSource{
      size, [file, path](std::uint64_t at, std::span<char> out) {
        if (!io::read_at(file.get(), at, out)) {
          throw InputError(fmt::format("{}: cannot be read at byte {}", path.string(), at));
        }
      }};
}

bool is_npy(const waveforms::ByteSource& bytes) {
  std::string start(std::min<std::uint64_t>(bytes.size, npy_magic.size()), '\0');
  bytes.read(0, start);
  return start == npy_magic;
}

}  // namespace

std::vector<Trace> read_waveforms(const std::filesystem::path& path,
                                  const WaveformOptions& options) {
  const std::string source = path.string();
  const auto bytes = open_bytes(path);
  if (bytes && is_npy(*bytes)) {
    check_rate_option(options);
    return with_distinct_names(waveforms::read_npy(*bytes, source, options), source);
  }
  if (bytes && bytes->size > limits::waveform_text_bytes) {
    throw InputError(fmt::format("{}: is larger than the limit of {} MiB for text; use an NPY file",
                                 source, limits::waveform_text_bytes >> 20));
  }
  return parse_waveforms(read_input(path, limits::waveform_text_bytes), source, options);
}

std::vector<Trace> parse_waveforms(std::string bytes, const std::string& source,
                                   const WaveformOptions& options) {
  check_rate_option(options);
  if (bytes.starts_with("ABF") && bytes.find('\0') < 16) {
    throw InputError(fmt::format("{}: is an Axon binary file; save it as ATF", source));
  }
  if (!bytes.starts_with(npy_magic)) {
    const std::string text = decode_text(std::move(bytes), source);
    return with_distinct_names(waveforms::read_table(text, source, options), source);
  }
  const auto held = std::make_shared<const std::string>(std::move(bytes));
  const auto read = [held](std::uint64_t at, std::span<char> out) {
    held->copy(out.data(), out.size(), at);
  };
  return with_distinct_names(waveforms::read_npy({held->size(), read}, source, options), source);
}

}  // namespace nwbstim
