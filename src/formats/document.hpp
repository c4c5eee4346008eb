#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace nwbstim {

/// A value of a YAML or JSON document that remembers its line. Aliases are expanded.
struct DocumentNode {
  enum class Kind : unsigned char { null, scalar, list, map };

  Kind kind = Kind::null;
  bool quoted = false;
  bool follows_comma = false;  ///< a scalar with nothing but a comma between it and the one before
  int line = 0;
  std::string key{};   ///< under which it stands in a map
  std::string text{};  ///< of a scalar
  std::vector<DocumentNode> items{};

  /// The entry of a map with exactly this key, or null.
  [[nodiscard]] const DocumentNode* find(std::string_view entry_key) const;
};

/// The documents in decoded `text`. A syntax error, a repeated key or a passed limit is an
/// InputError that starts with `source` and the line.
std::vector<DocumentNode> parse_documents(std::string text, std::string_view source);

std::vector<DocumentNode> read_documents(const std::filesystem::path& path);

/// Compact JSON. Unquoted numbers and booleans keep their type.
std::string to_json(const DocumentNode& node);

/// Well-formed UTF-8 with JSON's \u escapes in place of the characters that act on a terminal.
/// Ends of lines stay.
std::string escape_controls(std::string_view text);

/// A double-quoted string that both JSON and YAML read back, and that is safe on a terminal.
std::string quote(std::string_view text);

}  // namespace nwbstim
