#include "tests/support/texts.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <stdexcept>

namespace stemma {

std::string Utf8(std::u32string_view text) {
  std::string bytes;
  for (const char32_t letter : text) {
    const int tail = (letter >= 0x80 ? 1 : 0) + (letter >= 0x800 ? 1 : 0) +
                     (letter >= 0x10000 ? 1 : 0);
    const char32_t lead = tail == 0 ? 0 : 0xFF00 >> (tail + 1);
    bytes += static_cast<char>(lead | letter >> (6 * tail));
    for (int i = tail - 1; i >= 0; --i) {
      bytes += static_cast<char>(0x80 | (letter >> (6 * i) & 0x3F));
    }
  }
  return bytes;
}

std::u32string Bytes(std::string_view bytes) {
  std::u32string text;
  for (const char byte : bytes) text += static_cast<uint8_t>(byte);
  return text;
}

std::string Repeat(std::string_view text, int64_t count) {
  std::string result;
  for (int64_t i = 0; i < count; ++i) result += text;
  return result;
}

int64_t TableDistance(std::u32string_view from, std::u32string_view to,
                      Costs costs) {
  const int64_t substitution = costs == Costs::kIndel ? 2 : 1;
  std::vector<int64_t> cells(to.size() + 1);
  std::iota(cells.begin(), cells.end(), 0);
  int64_t* row = cells.data();
  const char32_t* columns = to.data();
  for (const char32_t letter : from) {
    int64_t diagonal = row[0]++;
    for (size_t j = 1; j <= to.size(); ++j) {
      const int64_t above = row[j];
      row[j] =
          std::min(diagonal + (letter == columns[j - 1] ? 0 : substitution),
                   std::min(above, row[j - 1]) + 1);
      diagonal = above;
    }
  }
  return cells.back();
}

int64_t CheckedCost(std::u32string_view from, std::u32string_view to,
                    const Changes& changes, Costs costs) {
  Cell done;
  const auto expect_equal_until = [&](const Cell& cell) {
    const Box run{done, cell};
    if (run.rows() < 0 || run.shift() != 0 ||
        from.substr(done.from, run.rows()) != to.substr(done.to, run.rows())) {
      throw std::runtime_error("the text between two changes differs");
    }
  };
  int64_t cost = 0;
  for (const Box& change : changes) {
    if (change.rows() < 0 || change.columns() < 0 || change.size() == 0 ||
        (cost > 0 && change.begin == done)) {
      throw std::runtime_error(
          "a change is empty, backward, or touches the last");
    }
    expect_equal_until(change.begin);
    cost += change.MaxCost(costs);
    done = change.end;
  }
  expect_equal_until({std::ssize(from), std::ssize(to)});
  return cost;
}

std::u32string Random::Alphabet() {
  if (!OneIn(6)) {
    return Pick<std::u32string>({U"ab", U"acgt",
                                 U"abcdefghijklmnopqrstuvwxyz \n",
                                 U"a\néè中丮🐱🐶", U"abcdefghijklmnop\né"});
  }
  std::u32string many(400, 0);
  std::iota(many.begin(), many.end(), U'一');
  return many;
}

std::u32string Random::Text(std::u32string_view alphabet, int64_t length) {
  std::u32string text(length, 0);
  for (char32_t& letter : text) {
    letter = alphabet[Between(0, std::ssize(alphabet) - 1)];
  }
  return text;
}

std::u32string Random::AnyText(std::u32string_view alphabet, int64_t length) {
  if (OneIn(2)) return Text(alphabet, length);
  std::vector<std::u32string> blocks(Between(1, 3));
  for (std::u32string& block : blocks) {
    block = Text(alphabet, 1 + Skewed(length / 3));
  }
  std::u32string text;
  while (std::ssize(text) < length) {
    text += blocks[Between(0, std::ssize(blocks) - 1)];
  }
  return text.substr(0, length);
}

std::u32string Random::Mutate(std::u32string text, std::u32string_view alphabet,
                              int64_t edits, int64_t block) {
  for (; edits > 0; --edits) {
    const int64_t at = Between(0, std::ssize(text));
    const int64_t length = 1 + Skewed(block);
    const std::u32string taken = text.substr(at, length);
    const int64_t kind = Between(0, 4);
    if (kind <= 2) text.erase(at, length);
    if (kind == 1 || kind == 3) {
      text.insert(at, Text(alphabet, 1 + Skewed(block)));
    }
    if (kind == 2 || kind == 4) {
      text.insert(Between(0, std::ssize(text)), taken);
    }
  }
  return text;
}

int Seeds(int usual) {
  const char* factor = std::getenv("STEMMA_SEEDS");
  return usual * (factor == nullptr ? 1 : std::stoi(factor));
}

}  // namespace stemma
