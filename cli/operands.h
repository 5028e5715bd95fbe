// Operands that may be a stored version or a file on disk.
#pragma once

#include <string>

#include "cli/context.h"

namespace stemma {

// A word names a file if it has no "@", or starts with "./", "../" or "/". It
// then has the kind `if_file`, and --encoding applies.
Operand ReadOperand(const Context& context, const std::string& word,
                    Operand::Kind if_file = Operand::Kind::kFile);

// The operands A and B.
OperandPair ReadPair(const Context& context);

}  // namespace stemma
