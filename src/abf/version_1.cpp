// ABF 1 has one header with every field at a fixed offset. Up to version 1.5 it has 2048 bytes, and
// room for one waveform and one telegraph. Later versions repeat those fields after them, as
// arrays.
#include <fmt/format.h>

#include <algorithm>

#include "abf/stored_header.hpp"

namespace nwbstim::abf {
namespace {

constexpr std::int64_t short_header_bytes = 2048;
constexpr std::int64_t long_header_bytes = 6144;
/// Between 1.5 and 1.6, since versions are stored as float32.
constexpr double first_long_version = 1.55;
constexpr std::size_t v1_epochs = 10;
constexpr std::size_t v1_outputs = 4;
constexpr std::size_t v1_waveforms = 2;

class VersionOneReader {
 public:
  VersionOneReader(const Source& source, std::string_view bytes)
      : source_(source), at_(bytes), is_long_(std::ssize(bytes) > short_header_bytes) {}

  StoredHeader read() {
    read_recording();
    read_inputs();
    read_outputs();
    read_digital();
    return std::move(stored_);
  }

 private:
  [[nodiscard]] Section section(std::size_t block, std::int64_t bytes, std::size_t count) {
    stored_.header.section_offsets.push_back(at_.int32(block) * block_bytes);
    return {at_.int32(block) * block_bytes, bytes, at_.int32(block) == 0 ? 0 : at_.int32(count)};
  }

  void read_recording() {
    Header& header = stored_.header;
    header.mode = static_cast<Mode>(at_.int16(8));
    header.program = at_.text(294, 16);
    header.comment = at_.text(5154, 128).empty() ? at_.text(310, 56) : at_.text(5154, 128);
    header.editor = at_.text(5318, 16);
    header.sweeps_per_run = at_.int32(146);
    stored_.protocol_path = at_.text(4898, 256);
    stored_.date = at_.int32(20);
    stored_.milliseconds = 1000 * at_.int32(24) + at_.int16(366);
    stored_.sample_format = at_.int16(100);
    header.samples = section(40, stored_.sample_format == 0 ? 2 : 4, 10);
    header.samples.offset += at_.int16(14) * header.samples.entry_bytes;  // samples to ignore
    stored_.tags = section(44, 64, 48);
    stored_.sweep_list = section(92, 8, 96);
    stored_.n_sweeps = at_.int32(16);
    stored_.sweep_samples = at_.int32(138);
    stored_.start_to_start = at_.decimal(178);
    stored_.time_unit = at_.decimal(130);
    stored_.interval = at_.decimal(122) * at_.int16(120);
    stored_.changes_rate = header.mode == Mode::episodic && at_.decimal(126) != 0 &&
                           at_.decimal(126) != at_.decimal(122);
    stored_.input_range = at_.float32(244);
    stored_.input_counts = at_.int32(252);
    stored_.averaged_runs = at_.int32(150);
    stored_.n_changes = section(72, 12, 76).count;
    stored_.n_voice_tags = section(80, 32, 84).count;
    stored_.n_annotations = is_long_ ? section(108, 1, 112).count : 0;
    stored_.has_math = at_.int16(1880) != 0;
    stored_.subtracts_leak =
        is_long_ ? at_.int16(4456) != 0 || at_.int16(4458) != 0 : at_.int16(1932) != 0;
  }

  [[nodiscard]] std::optional<Input::Telegraph> telegraph(std::size_t n) const {
    if (is_long_ && at_.int16(4512 + 2 * n) == 1) {
      return {{at_.int16(4544 + 2 * n), at_.int16(4768 + 2 * n), at_.float32(4576 + 4 * n),
               at_.decimal(4640 + 4 * n)}};
    }
    if (!is_long_ && at_.int16(262) != 0 && at_.bits16(264) == n) {
      return {{at_.int16(266), 0, at_.float32(268), at_.decimal(272)}};
    }
    return std::nullopt;
  }

  void read_inputs() {
    if (at_.int16(120) < 1 || at_.int16(120) > most_inputs) {
      source_.fail(fmt::format("is damaged: it claims {} input channels, but ABF has 1 to {}",
                               at_.int16(120), most_inputs));
    }
    for (std::size_t i = 0; i < at_.bits16(120); ++i) {
      const std::size_t n = at_.bits16(410 + 2 * i);
      if (n >= most_inputs) {
        source_.fail(fmt::format("is damaged: it samples input {}, but ABF has inputs 0 to {}",
                                 at_.int16(410 + 2 * i), most_inputs - 1));
      }
      Input input{{static_cast<int>(n), at_.text(442 + 10 * n, 10), at_.text(602 + 8 * n, 8)}};
      input.count_zero = at_.decimal(986 + 4 * n) - at_.decimal(1114 + 4 * n);
      input.telegraph = telegraph(n);
      stored_.header.inputs.push_back(std::move(input));
      stored_.gains.push_back(
          {at_.float32(922 + 4 * n), at_.float32(1050 + 4 * n), at_.float32(730 + 4 * n)});
    }
  }

  /// Output 0 or 1. Other values stand for 0, as they do in Axon's own reader.
  [[nodiscard]] std::size_t active_output() const { return at_.int16(1440) == 1 ? 1 : 0; }

  void read_short_waveform(Output& output) const {
    output.waveform = static_cast<Output::Waveform>(at_.int16(1438));
    output.is_on = output.waveform != Output::Waveform::none;
    output.keeps_last_level = at_.int16(1442) != 0;
    for (std::size_t e = 0; e < v1_epochs; ++e) {
      output.epochs.push_back({static_cast<int>(e), static_cast<EpochType>(at_.int16(1444 + 2 * e)),
                               at_.decimal(1464 + 4 * e), at_.decimal(1504 + 4 * e),
                               at_.int16(1544 + 2 * e), at_.int16(1564 + 2 * e)});
    }
    output.file = {at_.text(1634, 84), at_.decimal(1620), at_.decimal(1624),
                   at_.int16(1630),    at_.int16(1632),   at_.int32(60) * block_bytes,
                   at_.int32(64)};
    if (at_.int16(1966) != 0) {
      output.user_list = {at_.int16(1762), false, at_.text(1764, 80)};
    }
  }

  void read_long_waveform(Output& output, std::size_t n) const {
    output.is_on = at_.int16(2296 + 2 * n) != 0;
    output.waveform = static_cast<Output::Waveform>(at_.int16(2300 + 2 * n));
    output.keeps_last_level = at_.int16(2304 + 2 * n) != 0;
    for (std::size_t e = 0; e < v1_epochs; ++e) {
      const std::size_t k = n * v1_epochs + e;
      output.epochs.push_back({static_cast<int>(e), static_cast<EpochType>(at_.int16(2308 + 2 * k)),
                               at_.decimal(2348 + 4 * k), at_.decimal(2428 + 4 * k),
                               at_.int32(2508 + 4 * k), at_.int32(2588 + 4 * k),
                               at_.int32(2136 + 4 * k), at_.int32(2216 + 4 * k)});
    }
    output.file = {at_.text(2736 + 256 * n, 256), at_.decimal(2708 + 4 * n),
                   at_.decimal(2716 + 4 * n),     at_.int32(2724 + 4 * n),
                   at_.int16(2732 + 2 * n),       at_.int32(2048 + 4 * n) * block_bytes,
                   at_.int32(2056 + 4 * n)};
    if (at_.int16(3360 + 2 * n) != 0) {
      output.user_list = {at_.int16(3368 + 2 * n), at_.int16(4400 + 2 * n) != 0,
                          at_.text(3376 + 256 * n, 256)};
    }
    output.has_conditioning = at_.int16(3260 + 2 * n) != 0;
    output.post_train_period = at_.decimal(3304 + 4 * n);
    output.post_train_level = at_.decimal(3312 + 4 * n);
  }

  void read_outputs() {
    for (std::size_t n = 0; n < v1_outputs; ++n) {
      Output output{{static_cast<int>(n), at_.text(1306 + 10 * n, 10), at_.text(1346 + 8 * n, 8)}};
      output.holding = at_.decimal(1394 + 4 * n);
      output.is_telegraphed = at_.int16(4800 + 2 * n) != 0;
      if (is_long_ && n < v1_waveforms) {
        read_long_waveform(output, n);
      } else if (!is_long_ && n == active_output()) {
        read_short_waveform(output);
      }
      if (!is_long_ && at_.int16(1718) != 0 && at_.bits16(1720) == n) {
        output.has_conditioning = true;
        output.post_train_period = at_.decimal(1742);
        output.post_train_level = at_.decimal(1746);
      }
      const double count =
          at_.decimal(248) * at_.decimal(1378 + 4 * n) / static_cast<double>(at_.int32(256));
      output.file.count_size = count * (is_long_ ? at_.decimal(2074 + 4 * n) : 1);
      output.file.count_zero = count * at_.decimal(2090 + 4 * n);
      stored_.header.outputs.push_back(std::move(output));
    }
    stored_.header.outputs_alternate = at_.int16(5876) != 0;
  }

  void read_digital() {
    DigitalOutputs& digital = stored_.header.digital;
    digital = {.is_on = at_.int16(1436) != 0,
               .timing_output = static_cast<int>(active_output()),
               .holding = at_.bits16(1584),
               .keeps_last_level = at_.int16(1586) != 0,
               .trains_are_high = at_.int16(2688) != 0,
               .alternates = at_.int16(5918) != 0};
    for (std::size_t e = 0; e < v1_epochs; ++e) {
      digital.patterns[static_cast<int>(e)] = {at_.bits16(1588 + 2 * e), at_.bits16(2668 + 2 * e)};
      digital.alternate_patterns[static_cast<int>(e)] = {at_.bits16(5878 + 2 * e),
                                                         at_.bits16(5898 + 2 * e)};
    }
  }

  const Source& source_;
  Record at_;
  bool is_long_;
  StoredHeader stored_;
};

}  // namespace

StoredHeader read_version_1(const Source& source) {
  std::string bytes = source.read({0, short_header_bytes, 1}, "the header", 1);
  const double version = Record(bytes).decimal(4);
  if (!(version >= 1 && version < 2)) {
    source.fail(fmt::format("is damaged: it starts as ABF 1, but its version is {}", version));
  }
  if (Record(bytes).int16(38) != 0) {
    source.fail("stores numbers in Microsoft Binary Format, which is not supported");
  }
  if (version > first_long_version) {
    // The long header grew from version to version, and the samples may follow it at once.
    const std::int64_t samples_offset = Record(bytes).int32(40) * block_bytes;
    const std::int64_t size =
        samples_offset == 0 ? long_header_bytes
                            : std::clamp(samples_offset, short_header_bytes, long_header_bytes);
    bytes = source.read({0, size, 1}, "the header", 1);
  }
  return VersionOneReader(source, bytes).read();
}

}  // namespace nwbstim::abf
