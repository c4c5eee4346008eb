#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace tool {

/// A subcommand. It stands between the subcommands and CLI11, whose header is slow to compile.
class Command {
 public:
  /// Declaring the options of all commands would take a tenth of the time to start. So a command
  /// gets its own only if it `is_named` among the arguments.
  Command(CLI::App& app, std::function<int()>& chosen, bool is_named)
      : app_(app), chosen_(chosen), is_named_(is_named) {}

  /// `names` is "FILE" for a positional argument, or "-o,--output". `value_name` appears in the
  /// help. A positional argument is a path, in which wildcards are expanded.
  Command& required(const std::string& names, std::string& value, const std::string& help,
                    const std::string& value_name = "");
  Command& required(const std::string& names, std::vector<std::string>& values,
                    const std::string& help);
  Command& option(const std::string& names, std::string& value, const std::string& help,
                  const std::string& value_name = "");
  Command& option(const std::string& names, std::vector<std::string>& values,
                  const std::string& help, const std::string& value_name);
  /// For a value that may be given as empty text.
  Command& option(const std::string& names, std::optional<std::string>& value,
                  const std::string& help, const std::string& value_name);
  Command& flag(const std::string& names, bool& value, const std::string& help);
  Command& examples(const std::vector<std::string>& lines);
  /// `action` returns the exit status.
  void run(std::function<int()> action);

 private:
  CLI::App& app_;
  std::function<int()>& chosen_;
  bool is_named_;
};

class Parser {
 public:
  Parser(const std::string& description, const std::string& version, const std::string& footer,
         std::vector<std::string> arguments);
  Command add(const std::string& name, const std::string& summary);
  /// Runs the chosen subcommand, or prints help or what is wrong with the arguments.
  int run();

 private:
  std::shared_ptr<CLI::App> app_;
  std::vector<std::string> arguments_;
  std::function<int()> chosen_;
};

}  // namespace tool
