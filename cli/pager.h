#pragma once

#include <sys/types.h>

namespace stemma {

// $STEMMA_PAGER, else $PAGER, else `less`, reading what a command prints.
class Pager {
 public:
  Pager() = default;
  Pager(const Pager&) = delete;
  Pager& operator=(const Pager&) = delete;
  ~Pager() { Finish(); }

  // Returns the descriptor to write to, which is standard output if there is no
  // pager to be had.
  int Start();
  // Ends its input, and waits until the reader has left it.
  void Finish();

 private:
  int fd_ = -1;
  pid_t process_ = 0;
};

}  // namespace stemma
