#include "formats/yaml_spaces.hpp"

#include <algorithm>
#include <array>
#include <optional>

namespace nwbstim {
namespace {

class YamlSpaceMender {
 public:
  explicit YamlSpaceMender(std::string_view yaml) : rest_(yaml) {}

  std::string mend() && {
    // The lines below a value that are indented more than its key go on with that value.
    std::optional<std::size_t> key_column;
    while (!rest_.empty()) {
      const std::size_t line_start = mended_.size();
      copy_blanks();
      const bool is_empty = rest_.starts_with('\n');
      if (!is_empty && (!key_column || mended_.size() - line_start <= *key_column)) {
        while (rest_.starts_with('-') && blank_length(rest_.substr(1)) > 0) {
          copy(1);
          copy_blanks();
        }
        key_column = mended_.size() - line_start;
        copy_key();
        if (!copy_bracketed() && starts_with_any("\n#&")) {
          key_column.reset();
        }
      }
      copy(std::min(rest_.find('\n'), rest_.size() - 1) + 1);
    }
    return std::move(mended_);
  }

 private:
  static std::size_t blank_length(std::string_view text) {
    static constexpr std::array<std::string_view, 3> blanks{" ", "\u00A0", "\u202F"};
    const auto* blank =
        std::ranges::find_if(blanks, [&](auto one) { return text.starts_with(one); });
    return blank == blanks.end() ? 0 : blank->size();
  }

  [[nodiscard]] bool starts_with_any(std::string_view letters) const {
    return !rest_.empty() && letters.find(rest_.front()) != std::string_view::npos;
  }

  void copy(std::size_t n) {
    mended_ += rest_.substr(0, n);
    rest_.remove_prefix(std::min(n, rest_.size()));
  }

  void copy_blanks() {
    while (const std::size_t length = blank_length(rest_)) {
      mended_ += ' ';
      rest_.remove_prefix(length);
    }
  }

  void copy_quoted() {
    const char quote = rest_.front();
    copy(1);
    while (!rest_.empty() && rest_.front() != quote) {
      copy(quote == '"' && rest_.front() == '\\' ? 2 : 1);
    }
    copy(1);
  }

  /// The key, if the line has one, up to its value.
  void copy_key() {
    const std::size_t colon = rest_.find_first_of(":\n#[{");
    if (colon == std::string_view::npos || rest_[colon] != ':') {
      return;
    }
    const std::size_t after = rest_.size() - colon;
    while (rest_.size() > after) {
      copy_blanks();
      copy(rest_.size() > after ? 1 : 0);
    }
    copy(1);
    copy_blanks();
  }

  /// A list or a map in brackets, if one starts here. It may go over several lines.
  bool copy_bracketed() {
    if (!starts_with_any("[{")) {
      return false;
    }
    for (int depth = 0; !rest_.empty();) {
      const char next = rest_.front();
      if (next == ':' || next == ',' || next == '[' || next == '{' || next == '\n') {
        depth += next == '[' || next == '{' ? 1 : 0;
        copy(1);
        copy_blanks();
        while (starts_with_any("\"'")) {
          copy_quoted();
        }
      } else if (next == '#' && mended_.ends_with(' ')) {
        copy(rest_.find('\n'));
      } else if (const std::size_t length = blank_length(rest_);
                 length > 0 && rest_.substr(length, 1).find_first_of(":,]}") == 0) {
        copy_blanks();
      } else {
        copy(1);
        if ((next == ']' || next == '}') && --depth == 0) {
          copy_blanks();
          break;
        }
      }
    }
    return true;
  }

  std::string_view rest_;
  std::string mended_;
};

}  // namespace

std::string with_plain_yaml_spaces(std::string_view yaml) {
  const bool has_any = yaml.find("\u00A0") != std::string_view::npos ||
                       yaml.find("\u202F") != std::string_view::npos;
  return has_any ? YamlSpaceMender(yaml).mend() : std::string(yaml);
}

}  // namespace nwbstim
