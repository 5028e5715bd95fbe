#pragma once

#include "core/grammar/symbol.h"
#include "storage/schema.capnp.h"

namespace stemma {

inline Symbol ReadSymbol(schema::Symbol::Reader in) {
  return {in.getId(),
          {in.getBytes(), in.getChars(), in.getNewlines(), in.getLeaves()}};
}

inline void WriteSymbol(const Symbol& symbol, schema::Symbol::Builder out) {
  out.setId(symbol.id);
  out.setBytes(symbol.size.bytes);
  out.setChars(symbol.size.chars);
  out.setNewlines(symbol.size.newlines);
  out.setLeaves(symbol.size.leaves);
}

}  // namespace stemma
