#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace nwbstim {

/// Arithmetic and comparisons on named numbers. One object serves one thread at a time.
class Expression {
 public:
  /// Throws InputError if the text is no expression.
  explicit Expression(const std::string& text);

  [[nodiscard]] const std::vector<std::string>& variables() const;
  [[nodiscard]] double evaluate(const std::function<double(const std::string&)>& value_of) const;

 private:
  struct Compiled;
  std::shared_ptr<Compiled> compiled_;
};

}  // namespace nwbstim
