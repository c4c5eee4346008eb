#include "formats/document.hpp"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <nwbstim/error.hpp>
#include <nwbstim/limits.hpp>
#include <optional>
#include <set>
#include <sstream>

#include "formats/text_file.hpp"
#include "formats/yaml_spaces.hpp"
#include "support/strings.hpp"
#include "support/utf8.hpp"

namespace nwbstim {
namespace {

using NodeKind = DocumentNode::Kind;

// Each level of components is a list and a map.
constexpr std::size_t deepest_document = 2 * limits::nesting + 16;

/// Builds the tree from the parser's events, where limits can be enforced before memory is spent.
class TreeBuilder : public YAML::EventHandler {
 public:
  explicit TreeBuilder(std::string_view source) : source_(source) {}
  std::vector<DocumentNode> documents;

  void OnDocumentStart(const YAML::Mark& /*mark*/) override { anchors_.clear(); }
  void OnDocumentEnd() override {}
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add({.line = mark.line + 1}, anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    const bool follows_comma = mark.pos == scalar_end_ + 1;
    scalar_end_ = mark.pos + static_cast<std::ptrdiff_t>(value.size());
    // yaml-cpp writes the escapes \_ and \N as single Latin-1 bytes.
    add({.kind = NodeKind::scalar,
         .quoted = tag != "?",
         .follows_comma = follows_comma,
         .line = mark.line + 1,
         .text = from_latin1_escapes(value)},
        anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) {
      fail(mark.line + 1, "an alias refers to the value that holds it");
    }
    spend(found->second, open_.size(), mark.line + 1);
    add(found->second, YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    begin(NodeKind::list, mark, anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    begin(NodeKind::map, mark, anchor);
  }
  void OnSequenceEnd() override { end(); }
  void OnMapEnd() override { end(); }

  [[noreturn]] void fail(int line, std::string_view message) const {
    throw InputError(fmt::format("{}:{}: {}", source_, line, message));
  }

 private:
  struct Open {
    DocumentNode node;
    YAML::anchor_t anchor;
    std::optional<DocumentNode> key{};
    std::set<std::string> keys{};
  };

  static std::string from_latin1_escapes(std::string_view value) {
    std::string text;
    while (!value.empty()) {
      const std::size_t length = utf8_length(value);
      if (length == 0) {
        append_utf8(text, static_cast<unsigned char>(value[0]));
      }
      text += value.substr(0, length);
      value.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return text;
  }

  /// Counts a value and all that it holds against the limits.
  void spend(const DocumentNode& node, std::size_t depth, int line) {
    count(1 + (node.text.size() + node.key.size()) / 64, depth, line);
    for (const auto& item : node.items) {
      spend(item, depth + 1, line);
    }
  }

  void count(std::size_t values, std::size_t depth, int line) {
    values_ += values;
    if (values_ > limits::document_values) {
      fail(line,
           fmt::format("with its aliases expanded, the document passes the limit of {} values",
                       limits::document_values));
    }
    if (depth > deepest_document) {
      fail(line,
           fmt::format("the nesting passes the limit of {} levels of components", limits::nesting));
    }
  }

  void begin(NodeKind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    count(0, open_.size(), mark.line + 1);
    open_.push_back({{.kind = kind, .line = mark.line + 1}, anchor});
  }

  void end() {
    Open closed = std::move(open_.back());
    open_.pop_back();
    if (closed.keys.contains("<<")) {
      merge(closed);
    }
    add(std::move(closed.node), closed.anchor);
  }

  /// `<<: *anchor` gives the keys that the map does not have itself.
  void merge(Open& map) const {
    const auto entry = std::ranges::find(map.node.items, "<<", &DocumentNode::key);
    DocumentNode merged = std::move(*entry);
    map.node.items.erase(entry);
    for (auto& from :
         merged.kind == NodeKind::list ? std::move(merged.items) : std::vector{merged}) {
      if (from.kind != NodeKind::map) {
        fail(merged.line, "\"<<\" needs a map to merge");
      }
      for (auto& item : from.items) {
        if (map.keys.insert(item.key).second) {
          map.node.items.push_back(std::move(item));
        }
      }
    }
  }

  void add(DocumentNode node, YAML::anchor_t anchor) {
    count(1, open_.size(), node.line);
    if (anchor != YAML::NullAnchor) {
      spend(node, open_.size(), node.line);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      if (node.kind != NodeKind::null) {
        documents.push_back(std::move(node));
      } else if (++empty_documents_ > 1000) {
        // yaml-cpp reads a stray comma as one empty document after another, for ever.
        fail(node.line, "this is not valid YAML: there is a stray character");
      }
      return;
    }
    Open& parent = open_.back();
    if (parent.node.kind == NodeKind::list) {
      parent.node.items.push_back(std::move(node));
    } else if (!parent.key) {
      if (node.kind != NodeKind::scalar) {
        fail(node.line, "a key must be a word");
      }
      if (!parent.keys.insert(node.text).second) {
        fail(node.line, fmt::format("\"{}\" is given twice", node.text));
      }
      parent.key = std::move(node);
    } else {
      node.key = std::move(parent.key->text);
      node.line = parent.key->line;
      parent.key.reset();
      parent.node.items.push_back(std::move(node));
    }
  }

  std::string_view source_;
  std::vector<Open> open_;
  std::map<YAML::anchor_t, DocumentNode> anchors_;
  std::ptrdiff_t scalar_end_ = -2;
  std::size_t values_ = 0;
  std::size_t empty_documents_ = 0;
};

/// JSON writes a character beyond U+FFFF as two escapes, which YAML refuses.
std::string join_surrogates(std::string_view json) {
  const auto escape_at = [&](std::size_t i) {
    unsigned code = 0;
    if (i + 6 <= json.size() && json.substr(i, 2) == "\\u") {
      std::from_chars(json.data() + i + 2, json.data() + i + 6, code, 16);
    }
    return code;
  };
  std::string joined;
  for (std::size_t i = 0; i < json.size();) {
    if (json[i] == '\\' && (escape_at(i) & 0xFC00) == 0xD800 &&
        (escape_at(i + 6) & 0xFC00) == 0xDC00) {
      append_utf8(joined, 0x10000 + ((escape_at(i) & 0x3FF) << 10) + (escape_at(i + 6) & 0x3FF));
      i += 12;
    } else {
      const std::size_t length = json[i] == '\\' ? 2 : 1;
      joined += json.substr(i, length);
      i += length;
    }
  }
  return joined;
}

/// yaml-cpp scans a whole flow collection before it reports the first value, at some hundred bytes
/// a token, so their number is bounded beforehand.
void check_token_count(std::string_view text, const TreeBuilder& builder) {
  const auto marks =
      std::ranges::count_if(text, [](char c) { return c == ',' || c == '[' || c == '{'; });
  if (static_cast<std::size_t>(marks) > limits::document_values / 2) {
    builder.fail(1, fmt::format("the document passes the limit of {} values in brackets",
                                limits::document_values / 2));
  }
}

}  // namespace

const DocumentNode* DocumentNode::find(std::string_view entry_key) const {
  const auto found = std::ranges::find(items, entry_key, &DocumentNode::key);
  return found == items.end() ? nullptr : &*found;
}

std::vector<DocumentNode> parse_documents(std::string text, std::string_view source) {
  TreeBuilder builder(source);
  check_token_count(text, builder);
  if (trim(text).starts_with('{') || trim(text).starts_with('[')) {
    text = join_surrogates(text);
  }
  text = with_plain_yaml_spaces(text);
  std::istringstream stream(std::move(text));
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    builder.fail(
        std::max(error.mark.line + 1, 1),
        fmt::format("this is not valid YAML: {} (check indentation, tabs and quotes)", error.msg));
  }
  return std::move(builder.documents);
}

std::vector<DocumentNode> read_documents(const std::filesystem::path& path) {
  return parse_documents(decode_text(read_bytes(path, limits::document_bytes), path.string()),
                         path.string());
}

}  // namespace nwbstim
