#include "cli/command.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <nwbstim/error.hpp>
#include <nwbstim/text.hpp>

namespace tool {

Command& Command::required(const std::string& names, std::string& value, const std::string& help,
                           const std::string& value_name) {
  if (is_named_) {
    app_.add_option(names, value, help)->type_name(value_name)->required();
  }
  return *this;
}

Command& Command::required(const std::string& names, std::vector<std::string>& values,
                           const std::string& help) {
  if (is_named_) {
    app_.add_option(names, values, help)->type_name("")->required();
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
               const std::string& footer, int argc, char** argv)
    : app_(std::make_shared<CLI::App>(description, "nwbstim")), argc_(argc), argv_(argv) {
  app_->set_version_flag("--version", version);
  app_->require_subcommand(1);
  app_->footer(footer);
}

Command Parser::add(const std::string& name, const std::string& summary) {
  return {*app_->add_subcommand(name, summary), chosen_,
          std::find(argv_, argv_ + argc_, name) != argv_ + argc_};
}

int Parser::run() {
  try {
    app_->parse(argc_, argv_);
  } catch (const CLI::Success& asked) {
    return app_->exit(asked);
  } catch (const CLI::ParseError& error) {
    const auto chosen = app_->get_subcommands();
    if (!chosen.empty()) {
      throw nwbstim::InputError(std::string(error.what()) + "; see `nwbstim " +
                                chosen.front()->get_name() + " --help`");
    }
    if (argc_ < 2) {
      std::fputs(app_->help().c_str(), stderr);
      return 2;
    }
    std::vector<std::string> names;
    for (const CLI::App* command : app_->get_subcommands({})) {
      names.push_back(command->get_name());
    }
    throw nwbstim::InputError("\"" + std::string(argv_[1]) + "\" is no command; " +
                              nwbstim::suggest(argv_[1], names));
  }
  return chosen_();
}

}  // namespace tool
