#pragma once

#include <cstdint>
#include <memory>
#include <string_view>
#include <vector>

#include "core/match/match.h"

namespace stemma {

class BlockIndex;

// HashMatches for many texts against one, which is indexed once.
class MatchIndex {
 public:
  // `from` must outlive the index. Cost: linear.
  MatchIndex(std::string_view from, int64_t block_bytes);
  ~MatchIndex();

  // Of equal passages in `from`, the first at or after `near` is preferred.
  // Cost: about linear in `to`.
  std::vector<Match> Find(std::string_view to, int64_t near) const;

 private:
  std::string_view from_;
  std::unique_ptr<BlockIndex> blocks_;
};

}  // namespace stemma
