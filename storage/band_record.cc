#include "storage/band_record.h"

#include <array>
#include <vector>

#include "storage/record.h"

namespace stemma {
namespace {

constexpr unsigned kChildNumbers = 12;
constexpr unsigned kStretchNumbers = 8;

// No number is so large that a few cannot be added.
template <unsigned kCount>
std::array<int64_t, kCount> NumbersAt(capnp::List<int64_t>::Reader in,
                                      unsigned first) {
  RequireWellFormed(first + kCount <= in.size());
  std::array<int64_t, kCount> numbers{};
  for (unsigned i = 0; i < kCount; ++i) {
    numbers[i] = in[first + i];
    RequireWellFormed(-kNoLimit <= numbers[i] && numbers[i] <= kNoLimit);
  }
  return numbers;
}

BandLink ToBandLink(const std::array<int64_t, kChildNumbers>& numbers) {
  const auto [offset, height, leaves, rows, unsurveyed, work, reach_low,
              reach_high, sure_low, sure_high, id, matrix_id] = numbers;
  RequireWellFormed(height >= 0 && height < 256 && leaves > 0 &&
                    leaves <= INT32_MAX && rows > 0 && unsurveyed >= 0 &&
                    work >= 0 && reach_low <= std::min(reach_high, sure_low) &&
                    sure_high <= reach_high && id > 0);
  return {std::make_shared<BandNode>(
              BandNode{.height = height,
                       .leaves = leaves,
                       .rows = rows,
                       .unsurveyed_rows = unsurveyed,
                       .work = work,
                       .reach = {reach_low, reach_high},
                       .sure = {sure_low, sure_high},
                       .id = static_cast<PartId>(id),
                       .matrix_id = static_cast<PartId>(matrix_id)}),
          offset};
}

Stretch ToStretch(const std::array<int64_t, kStretchNumbers>& numbers) {
  using Kind = Stretch::Kind;
  const auto [kind, rows, low, high, first, last, period, work] = numbers;
  RequireWellFormed(kind >= 0 && kind <= static_cast<int64_t>(Kind::kCombed) &&
                    rows > 0 && low <= high && period >= 0 && work >= 0);
  const Stretch stretch{static_cast<Kind>(kind), rows,   {low, high},
                        {first, last},           period, work};
  RequireWellFormed(
      stretch.kind != Kind::kSettled ||
      (Covers(stretch.band, stretch.matched) && period <= last - first));
  RequireWellFormed(stretch.kind != Kind::kCrossed ||
                    (period > 0 && period <= rows));
  return stretch;
}

}  // namespace

void WriteBandContents(const BandContents& contents,
                       schema::BandContents::Builder out) {
  std::vector<int64_t> numbers;
  for (const auto& [node, offset] : contents.children) {
    numbers.insert(
        numbers.end(),
        {offset, node->height, node->leaves, node->rows, node->unsurveyed_rows,
         node->work, node->reach.low, node->reach.high, node->sure.low,
         node->sure.high, static_cast<int64_t>(node->id),
         static_cast<int64_t>(node->matrix_id)});
  }
  for (const Stretch& stretch : contents.stretches) {
    numbers.insert(numbers.end(),
                   {static_cast<int64_t>(stretch.kind), stretch.rows,
                    stretch.band.low, stretch.band.high, stretch.matched.low,
                    stretch.matched.high, stretch.period, stretch.work});
  }
  const kj::ArrayPtr<const int64_t> list(numbers.data(), numbers.size());
  contents.children.empty() ? out.setStretches(list) : out.setChildren(list);
}

BandContents ReadBandContents(schema::BandContents::Reader in,
                              size_t children) {
  const auto links = in.getChildren();
  const auto stretches = in.getStretches();
  RequireWellFormed(links.size() == children * kChildNumbers &&
                    (children == 0) != (stretches.size() == 0));
  BandContents contents;
  for (unsigned i = 0; i < links.size(); i += kChildNumbers) {
    contents.children.push_back(ToBandLink(NumbersAt<kChildNumbers>(links, i)));
  }
  for (unsigned i = 0; i < stretches.size(); i += kStretchNumbers) {
    contents.stretches.push_back(
        ToStretch(NumbersAt<kStretchNumbers>(stretches, i)));
  }
  return contents;
}

}  // namespace stemma
