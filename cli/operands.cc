#include "cli/operands.h"

namespace stemma {

Operand ReadOperand(const Context& context, const std::string& word,
                    Operand::Kind if_file) {
  const bool at = word.find('@') != std::string::npos;
  const bool relative = word.starts_with("./") || word.starts_with("../");
  const bool file = !at || relative || word.starts_with('/');
  // "../notes@2" is a version, unless a file has that name.
  if (std::error_code error;
      at && relative && if_file == Operand::Kind::kFile &&
      !std::filesystem::exists(word, error) &&
      !std::filesystem::exists(word.substr(0, word.rfind('[')), error)) {
    if_file = Operand::Kind::kVersionOrFile;
  }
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
