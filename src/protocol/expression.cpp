#include "protocol/expression.hpp"

#include <fmt/format.h>
#include <muParser.h>

#include <mutex>
#include <numbers>
#include <nwbstim/error.hpp>

namespace nwbstim {
namespace {

/// muparser shares its locale and its table of messages among all parsers.
std::mutex muparser_mutex;

template <class Call>
auto with_muparser(const std::string& text, const Call& call) {
  const std::lock_guard held(muparser_mutex);
  try {
    return call();
  } catch (const mu::ParserError& error) {
    throw InputError(fmt::format("\"{}\" is no valid expression: {}", text, error.GetMsg()));
  }
}

void refuse_assignment(const std::string& text) {
  for (std::size_t at = text.find('='); at != std::string::npos; at = text.find('=', at + 2)) {
    if (text[at + 1] != '=' &&
        (at == 0 || std::string_view("<>!").find(text[at - 1]) == std::string_view::npos)) {
      throw InputError(fmt::format("\"{}\" has a single \"=\"; write \"==\" to compare", text));
    }
  }
}

}  // namespace

struct Expression::Compiled {
  std::string text;
  mu::Parser parser;
  std::vector<std::string> names;
  std::vector<double> values;
};

Expression::Expression(const std::string& text) {
  refuse_assignment(text);
  if (text.size() > 2000) {
    throw InputError("an expression is longer than the limit of 2000 characters");
  }
  with_muparser(text, [&] {
    compiled_ = std::make_shared<Compiled>();
    auto& [source, parser, names, values] = *compiled_;
    source = text;
    parser.EnableOptimizer(false);  // it would reorder the arithmetic, and so change the rounding
    parser.DefineConst("pi", std::numbers::pi);
    parser.DefineFun("floor", +[](double x) { return std::floor(x); });
    parser.DefineFun("ceil", +[](double x) { return std::ceil(x); });
    parser.SetExpr(text);
    for (const auto& variable : parser.GetUsedVar()) {
      names.push_back(variable.first);
    }
    values.resize(names.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
      parser.DefineVar(names[i], &values[i]);
    }
    parser.Eval();
    if (parser.GetNumResults() != 1) {
      throw InputError(fmt::format("\"{}\" has a comma; write decimals with a point", text));
    }
  });
}

const std::vector<std::string>& Expression::variables() const { return compiled_->names; }

double Expression::evaluate(const std::function<double(const std::string&)>& value_of) const {
  for (std::size_t i = 0; i < compiled_->names.size(); ++i) {
    compiled_->values[i] = value_of(compiled_->names[i]);
  }
  return with_muparser(compiled_->text, [&] { return compiled_->parser.Eval(); });
}

}  // namespace nwbstim
