#include "cli/command.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <nwbstim/error.hpp>
#include <nwbstim/program.hpp>
#include <nwbstim/text.hpp>
#include <sstream>

namespace tool {
namespace {

/// The one file that a path with wildcards stands for.
std::string only_match(const std::string& path) {
  const std::vector<std::string> matches = nwbstim::program::expand_wildcards(path);
  if (matches.size() > 1) {
    throw CLI::ValidationError(
        path, "matches " + std::to_string(matches.size()) + " files, but only one can be given");
  }
  return matches.front();
}

}  // namespace

Command& Command::required(const std::string& names, std::string& value, const std::string& help,
                           const std::string& value_name) {
  if (is_named_) {
    const bool is_positional = !names.starts_with('-');
    const auto take = [&value, is_positional](const std::string& text) {
      value = is_positional ? only_match(text) : text;
    };
    app_.add_option_function<std::string>(names, take, help)->type_name(value_name)->required();
  }
  return *this;
}

Command& Command::required(const std::string& names, std::vector<std::string>& values,
                           const std::string& help) {
  if (is_named_) {
    const auto take = [&values](const std::vector<std::string>& paths) {
      for (const std::string& path : paths) {
        std::ranges::move(nwbstim::program::expand_wildcards(path), std::back_inserter(values));
      }
    };
    app_.add_option_function<std::vector<std::string>>(names, take, help)
        ->type_name("")
        ->required();
  }
  return *this;
}

Command& Command::option(const std::string& names, std::string& value, const std::string& help,
                         const std::string& value_name) {
  if (is_named_) {
    app_.add_option(names, value, help)->type_name(value_name);
  }
  return *this;
}

Command& Command::option(const std::string& names, std::vector<std::string>& values,
                         const std::string& help, const std::string& value_name) {
  if (is_named_) {
    app_.add_option(names, values, help)->type_name(value_name)->allow_extra_args(false);
  }
  return *this;
}

Command& Command::option(const std::string& names, std::optional<std::string>& value,
                         const std::string& help, const std::string& value_name) {
  if (is_named_) {
    app_.add_option_function<std::string>(
            names, [&value](const std::string& text) { value = text; }, help)
        ->type_name(value_name);
  }
  return *this;
}

Command& Command::flag(const std::string& names, bool& value, const std::string& help) {
  if (is_named_) {
    app_.add_flag(names, value, help);
  }
  return *this;
}

Command& Command::examples(const std::vector<std::string>& lines) {
  std::string footer = lines.size() == 1 ? "Example:" : "Examples:";
  for (const auto& line : lines) {
    footer += "\n  " + line;
  }
  app_.footer(footer);
  return *this;
}

void Command::run(std::function<int()> action) {
  app_.callback([&chosen = chosen_, action = std::move(action)] { chosen = action; });
}

Parser::Parser(const std::string& description, const std::string& version,
               const std::string& footer, std::vector<std::string> arguments)
    : app_(std::make_shared<CLI::App>(description, "nwbstim")), arguments_(std::move(arguments)) {
  app_->allow_windows_style_options(false);  // a slash starts a path
  app_->set_version_flag("--version", version);
  app_->require_subcommand(1);
  app_->footer(footer);
}

Command Parser::add(const std::string& name, const std::string& summary) {
  return {*app_->add_subcommand(name, summary), chosen_, std::ranges::count(arguments_, name) > 0};
}

int Parser::run() {
  try {
    app_->parse(std::vector(arguments_.rbegin(), arguments_.rend()));
  } catch (const CLI::Success& asked) {
    std::ostringstream answer;
    const int status = app_->exit(asked, answer, answer);
    nwbstim::program::write(stdout, answer.str());
    return status;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app_->get_subcommands();
    if (!chosen.empty()) {
      throw nwbstim::InputError(std::string(error.what()) + "; see `nwbstim " +
                                chosen.front()->get_name() + " --help`");
    }
    if (arguments_.empty()) {
      nwbstim::program::write(stderr, app_->help());
      return 2;
    }
    std::vector<std::string> names;
    for (const CLI::App* command : app_->get_subcommands({})) {
      names.push_back(command->get_name());
    }
    throw nwbstim::InputError("\"" + arguments_[0] + "\" is no command; " +
                              nwbstim::suggest(arguments_[0], names));
  }
  return chosen_();
}

}  // namespace tool
