#include "cli/operands.h"

namespace stemma {

Operand ReadOperand(const Context& context, const std::string& word,
                    Operand::Kind if_file) {
  const bool file = word.find('@') == std::string::npos ||
                    word.starts_with('/') || word.starts_with("./") ||
                    word.starts_with("../");
  return {word, file ? if_file : Operand::Kind::kVersion,
          context.arguments().Find("--encoding")};
}

OperandPair ReadPair(const Context& context) {
  OperandPair pair{ReadOperand(context, context.arguments().Get("A"))};
  if (const std::optional<std::string> to = context.arguments().Find("B")) {
    pair.to = ReadOperand(context, *to);
  }
  return pair;
}

}  // namespace stemma
