// ABF 2 starts with a map of its sections. Each is a list of records, and texts are kept in one
// list of their own, to which the records refer by number.
#include <fmt/format.h>

#include <algorithm>

#include "abf/stored_header.hpp"

namespace nwbstim::abf {
namespace {

/// Places in the map.
enum class Part : std::size_t {
  protocol = 0,
  inputs = 1,
  outputs = 2,
  patterns = 3,
  epochs = 5,
  user_lists = 6,
  math = 8,
  texts = 9,
  samples = 10,
  tags = 11,
  changes = 13,
  voice_tags = 14,
  sweep_list = 15,
  annotations = 16,
  end = 18
};

class VersionTwoReader {
 public:
  explicit VersionTwoReader(const Source& source)
      : source_(source), map_bytes_(source.read({0, block_bytes, 1}, "the header", 1)) {}

  StoredHeader read() {
    read_texts();
    read_recording();
    for_each(Part::protocol, "the protocol", 186, 1, &VersionTwoReader::read_protocol);
    for_each(Part::inputs, "the input channels", 82, most_inputs, &VersionTwoReader::read_input);
    for_each(Part::outputs, "the outputs", 122, most_outputs, &VersionTwoReader::read_output);
    for_each(Part::epochs, "the epochs", 30, most_outputs * most_epochs,
             &VersionTwoReader::read_epoch);
    for_each(Part::patterns, "the digital outputs", 11, most_epochs,
             &VersionTwoReader::read_pattern);
    for_each(Part::user_lists, "the user lists", 12, most_outputs, &VersionTwoReader::read_list);
    if (section(Part::protocol).count == 0 || stored_.header.inputs.empty()) {
      source_.fail("is damaged: its header lists no protocol, or no input channel");
    }
    return std::move(stored_);
  }

 private:
  [[nodiscard]] Section section(Part part) const {
    const Record map(map_bytes_);
    const std::size_t at = 76 + 16 * static_cast<std::size_t>(part);
    return {map.uint32(at) * block_bytes, map.uint32(at + 4),
            map.uint32(at) == 0 ? 0 : map.int64(at + 8)};
  }

  void for_each(Part part, std::string_view what, std::int64_t least_bytes, std::int64_t most,
                void (VersionTwoReader::*read_entry)(const Record&)) {
    const Section list = section(part);
    const std::string bytes = source_.read(list, what, most);
    if (list.count > 0 && list.entry_bytes < least_bytes) {
      source_.fail(fmt::format("is damaged: each entry of {} has {} bytes, but needs at least {}",
                               what, list.entry_bytes, least_bytes));
    }
    const auto size = static_cast<std::size_t>(list.entry_bytes);
    for (std::size_t at = 0; at < bytes.size(); at += size) {
      (this->*read_entry)(Record(std::string_view(bytes).substr(at, size)));
    }
  }

  /// Here the map gives the size of the whole section, and the number of texts in it.
  void read_texts() {
    constexpr std::size_t preamble_bytes = 44;
    Section whole = section(Part::texts);
    const std::int64_t n_texts = whole.count;
    whole.count = n_texts == 0 ? 0 : 1;
    const std::string bytes = source_.read(whole, "the names of the channels", 1);
    if (!bytes.empty() && !bytes.starts_with("SSCH")) {
      source_.fail("is damaged: the names of the channels are not where its header says");
    }
    // The format has a use for about a hundred texts.
    constexpr std::size_t most_texts = 10'000;
    for (std::size_t at = preamble_bytes; at < bytes.size() && texts_.size() < most_texts;) {
      const std::size_t end = std::min(bytes.find('\0', at), bytes.size());
      texts_.push_back(Record(bytes).text(at, end - at));
      at = end + 1;
    }
  }

  /// Texts count from 1, and 0 stands for none.
  [[nodiscard]] std::string text(std::int64_t number) const {
    return number < 1 || number > std::ssize(texts_) ? ""
                                                     : texts_[static_cast<std::size_t>(number - 1)];
  }

  void read_recording() {
    const Record at(map_bytes_);
    stored_.n_sweeps = at.uint32(12);
    stored_.date = at.uint32(16);
    stored_.milliseconds = at.uint32(20);
    stored_.sample_format = at.int16(30);
    stored_.header.program = text(at.uint32(60));
    stored_.header.editor = text(at.uint32(68));
    stored_.protocol_path = text(at.uint32(72));
    stored_.header.samples = section(Part::samples);
    stored_.tags = section(Part::tags);
    stored_.sweep_list = section(Part::sweep_list);
    stored_.has_math = section(Part::math).count > 0;
    stored_.n_changes = section(Part::changes).count;
    stored_.n_voice_tags = section(Part::voice_tags).count;
    stored_.n_annotations = section(Part::annotations).count;
    for (std::size_t k = 0; k < static_cast<std::size_t>(Part::end); ++k) {
      stored_.header.section_offsets.push_back(section(static_cast<Part>(k)).offset);
    }
  }

  void read_protocol(const Record& at) {
    Header& header = stored_.header;
    header.mode = static_cast<Mode>(at.int16(0));
    stored_.interval = at.decimal(2);
    compresses_ = (at.bits16(6) & 0xFFU) != 0 && at.uint32(10) > 1;
    stored_.time_unit = at.decimal(14);
    stored_.sweep_samples = at.int32(22);
    header.sweeps_per_run = at.int32(30);
    stored_.averaged_runs = at.int32(34);
    stored_.start_to_start = at.decimal(62);
    stored_.input_range = at.float32(110);
    stored_.input_counts = at.int32(118);
    output_count_volts_ = at.decimal(114) / static_cast<double>(at.int32(122));
    header.comment = text(at.int32(132));
    header.outputs_alternate = at.int16(182) != 0;
    header.digital = {.is_on = at.int16(140) != 0,
                      .timing_output = at.int16(142),
                      .holding = at.bits16(144),
                      .keeps_last_level = at.int16(146) != 0,
                      .trains_are_high = at.int16(150) != 0,
                      .alternates = at.int16(184) != 0};
  }

  void read_input(const Record& at) {
    Input input{{at.int16(0), text(at.int32(74)), text(at.int32(78))}};
    input.count_zero = at.decimal(44) - at.decimal(52);
    if (at.int16(2) != 0) {
      input.telegraph = {at.int16(4), at.int16(18), at.float32(6), at.decimal(10)};
    }
    stored_.header.inputs.push_back(std::move(input));
    stored_.gains.push_back({at.float32(40), at.float32(48), at.float32(28)});
  }

  void read_output(const Record& at) {
    Output output{{at.int16(0), text(at.int32(24)), text(at.int32(28))}};
    if (stored_.header.output(output.number) != nullptr) {
      source_.fail(fmt::format("is damaged: it lists output {} twice", output.number));
    }
    output.is_telegraphed = at.int16(2) != 0;
    output.holding = at.decimal(12);
    output.is_on = at.int16(40) != 0;
    output.waveform = static_cast<Output::Waveform>(at.int16(42));
    output.keeps_last_level = at.int16(44) != 0;
    const double count = output_count_volts_ * at.decimal(8);
    output.file = {.path = text(at.int32(118)),
                   .scale = at.decimal(46),
                   .offset = at.decimal(50),
                   .sweep = at.int32(54),
                   .input = at.int16(58),
                   .copy_offset = at.int32(32) * block_bytes,
                   .copy_sweeps = at.int32(36),
                   .count_size = count * at.decimal(16),
                   .count_zero = count * at.decimal(20)};
    output.has_conditioning = at.int16(60) != 0;
    output.post_train_period = at.decimal(82);
    output.post_train_level = at.decimal(86);
    stored_.tests_membrane = stored_.tests_membrane || at.int16(90) != 0;
    stored_.subtracts_leak = stored_.subtracts_leak || at.int16(92) != 0;
    stored_.header.outputs.push_back(std::move(output));
  }

  Output& output_for(int number, std::string_view what) {
    const auto found = std::ranges::find(stored_.header.outputs, number, &Output::number);
    if (found == stored_.header.outputs.end()) {
      source_.fail(
          fmt::format("is damaged: {} belongs to output {}, which it does not have", what, number));
    }
    return *found;
  }

  void read_epoch(const Record& at) {
    std::vector<Epoch>& epochs = output_for(at.int16(2), "an epoch").epochs;
    const int number = at.int16(0);
    if (number < 0 || number >= most_epochs ||
        (!epochs.empty() && number <= epochs.back().number)) {
      source_.fail(fmt::format("is damaged: epoch number {} is out of order, or not from 0 to {}",
                               number, most_epochs - 1));
    }
    epochs.push_back({number, static_cast<EpochType>(at.int16(4)), at.decimal(6), at.decimal(10),
                      at.int32(14), at.int32(18), at.int32(22), at.int32(26)});
  }

  void read_pattern(const Record& at) {
    stored_.header.digital.patterns[at.int16(0)] = {at.bits16(2), at.bits16(4)};
    stored_.header.digital.alternate_patterns[at.int16(0)] = {at.bits16(6), at.bits16(8)};
    stored_.changes_rate = stored_.changes_rate || (compresses_ && (at.bits16(10) & 0xFFU) != 0);
  }

  /// Only lists that are in use are stored, and their own flag for that is left at 0.
  void read_list(const Record& at) {
    output_for(at.int16(0), "a user list").user_list = {at.int16(4), at.int16(6) != 0,
                                                        text(at.int32(8))};
  }

  const Source& source_;
  std::string map_bytes_;
  std::vector<std::string> texts_;
  double output_count_volts_ = 0;
  bool compresses_ = false;
  StoredHeader stored_;
};

}  // namespace

StoredHeader read_version_2(const Source& source) { return VersionTwoReader(source).read(); }

}  // namespace nwbstim::abf
