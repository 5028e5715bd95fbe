#include "storage/rule_page.h"

#include <bit>
#include <vector>

#include "core/base/status.h"
#include "storage/keys.h"
#include "storage/record.h"
#include "storage/schema.capnp.h"

namespace stemma {
namespace {

uint64_t EncodeChild(uint64_t child, uint64_t parent, uint64_t text_base) {
  if (child < kTextAddress) return 2 * (parent - child);
  return child >= text_base ? 4 * (child - text_base) + 1
                            : 4 * (text_base - child) - 1;
}

uint64_t DecodeChild(uint64_t code, uint64_t parent, uint64_t text_base) {
  uint64_t child = parent - code / 2;
  if (code % 2 == 1) {
    child = code % 4 == 1 ? text_base + code / 4 : text_base - (code + 1) / 4;
  }
  // Even from a damaged page, the result is never the id of a draft.
  return child % (2 * kTextAddress);
}

// Storing all lowest bytes, then all the next, and so on compresses far better.
template <typename Field>
std::string ToPlanes(size_t count, Field field) {
  std::vector<uint64_t> values(count);
  uint64_t bits = 0;
  for (size_t i = 0; i < count; ++i) bits |= values[i] = field(i);
  std::string planes;
  for (int shift = 0; shift < static_cast<int>(std::bit_width(bits));
       shift += 8) {
    for (const uint64_t value : values) {
      planes.push_back(static_cast<char>(value >> shift));
    }
  }
  return planes;
}

}  // namespace

std::string RulePage::Encode(uint64_t page, absl::Span<const Rule> rules,
                             uint64_t text_base) {
  const auto children = [&](uint64_t Rule::*side) {
    return ToPlanes(rules.size(), [&](size_t i) {
      return EncodeChild(rules[i].*side, page * kPageRules + i, text_base);
    });
  };
  const auto sizes = [&](int64_t Extent::*measure) {
    return ToPlanes(rules.size(),
                    [&](size_t i) { return rules[i].left_size.*measure; });
  };
  capnp::MallocMessageBuilder message(
      static_cast<unsigned>(6 * rules.size() + 32));
  auto out = message.initRoot<schema::RulePage>();
  out.setCount(static_cast<uint32_t>(rules.size()));
  out.setTextBase(text_base);
  out.setLeft(AsData(children(&Rule::left_id)));
  out.setRight(AsData(children(&Rule::right_id)));
  out.setBytes(AsData(sizes(&Extent::bytes)));
  out.setContinuationBytes(AsData(ToPlanes(rules.size(), [&](size_t i) {
    return rules[i].left_size.bytes - rules[i].left_size.chars;
  })));
  out.setNewlines(AsData(sizes(&Extent::newlines)));
  out.setLeaves(AsData(sizes(&Extent::leaves)));
  return SealRecord(keys::RulePage(page), message);
}

absl::StatusOr<RulePage> RulePage::Decode(uint64_t page, std::string record) {
  const std::string key = keys::RulePage(page);
  RulePage result;
  std::array<std::string_view, 6> columns;
  RETURN_IF_ERROR(ReadRecord(key, record, [&](capnp::MessageReader& message) {
    const auto in = message.getRoot<schema::RulePage>();
    result.count_ = in.getCount();
    result.text_base_ = in.getTextBase();
    columns = {AsView(in.getLeft()),     AsView(in.getRight()),
               AsView(in.getBytes()),    AsView(in.getContinuationBytes()),
               AsView(in.getNewlines()), AsView(in.getLeaves())};
  }));
  for (size_t i = 0; i < columns.size(); ++i) {
    if (columns[i].empty()) continue;
    if (result.count_ == 0 || columns[i].size() > 8 * result.count_) {
      return DamagedRecord(key, "has a column of the wrong length");
    }
    result.columns_[i] = {
        static_cast<uint32_t>(columns[i].data() - record.data()),
        static_cast<uint32_t>(columns[i].size() / result.count_)};
  }
  result.first_id_ = page * kPageRules;
  result.record_ = std::move(record);
  return result;
}

uint64_t RulePage::Read(const Column& column, size_t slot) const {
  const char* byte = record_.data() + column.offset + slot;
  uint64_t value = 0;
  for (uint32_t plane = 0; plane < column.planes; ++plane, byte += count_) {
    value |= uint64_t{static_cast<uint8_t>(*byte)} << (8 * plane);
  }
  return value;
}

Rule RulePage::Get(size_t slot) const {
  const auto& [left, right, bytes, continuations, newlines, leaves] = columns_;
  const uint64_t id = first_id_ + slot;
  const uint64_t byte_count = Read(bytes, slot);
  return {DecodeChild(Read(left, slot), id, text_base_),
          DecodeChild(Read(right, slot), id, text_base_),
          {static_cast<int64_t>(byte_count),
           static_cast<int64_t>(byte_count - Read(continuations, slot)),
           static_cast<int64_t>(Read(newlines, slot)),
           static_cast<int64_t>(Read(leaves, slot))}};
}

}  // namespace stemma
