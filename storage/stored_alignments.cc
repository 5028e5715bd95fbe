#include "storage/stored_alignments.h"

#include "core/base/status.h"
#include "storage/alignment_cache.h"
#include "storage/alignments.capnp.h"
#include "storage/band_record.h"
#include "storage/keys.h"
#include "storage/path_record.h"
#include "storage/symbol_record.h"

namespace stemma {
namespace {

std::string ModelName(char kind, const PairKey& key) {
  const char unit = key.unit == Unit::kByte ? 'b' : 'c';
  if (!key.weighted()) {
    return {kind, key.costs == Costs::kIndel ? 'i' : 'l', unit};
  }
  return keys::Join(
      keys::Join({kind, key.flipped ? 'f' : 'w', unit}, key.weights[0]),
      key.weights[1]);
}

std::string SideName(char kind, const PairKey& key) {
  return keys::Join(keys::Join(ModelName(kind, key), key.from.id),
                    key.from.size.bytes);
}

std::string PairName(char kind, const PairKey& key) {
  return keys::Join(keys::Join(SideName(kind, key), key.to.id),
                    key.to.size.bytes);
}

std::string DistanceName(const PairKey& key) {
  return std::min(PairName('d', key), PairName('d', key.Flipped()));
}

std::string PartName(char kind, PartId id) { return keys::Join({kind}, id); }

template <typename Schema, typename Read>
auto Find(AlignmentCache& cache, const std::string& name, Read read)
    -> absl::StatusOr<
        std::optional<decltype(read(typename Schema::Reader()))>> {
  std::optional<decltype(read(typename Schema::Reader()))> value;
  ASSIGN_OR_RETURN(const bool found,
                   cache.Read(name, [&](capnp::MessageReader& message) {
                     value = read(message.getRoot<Schema>());
                   }));
  if (!found) value.reset();
  return value;
}

template <typename Schema, typename Write>
absl::Status Save(AlignmentCache& cache, const std::string& name, size_t words,
                  Write write) {
  if (!cache.Accepts(static_cast<int64_t>(8 * words))) return absl::OkStatus();
  capnp::MallocMessageBuilder message(static_cast<unsigned>(words + 24));
  write(message.initRoot<Schema>());
  return cache.Put(name, message);
}

template <typename Container>
unsigned Count(const Container& items) {
  return static_cast<unsigned>(items.size());
}

std::vector<int64_t> ReadRunningSums(capnp::List<int64_t>::Reader steps) {
  std::vector<int64_t> values;
  values.reserve(steps.size());
  for (const int64_t step : steps) {
    values.push_back(WrappingSum(step, values.empty() ? 0 : values.back()));
  }
  return values;
}

void WriteSteps(const std::vector<int64_t>& values,
                capnp::List<int64_t>::Builder out) {
  for (unsigned i = 0; i < out.size(); ++i) {
    out.set(i, values[i] - (i == 0 ? 0 : values[i - 1]));
  }
}

}  // namespace

StoredAlignments::StoredAlignments(Transaction* transaction, bool writable)
    : cache_(std::make_unique<AlignmentCache>(transaction, writable)) {}

StoredAlignments::~StoredAlignments() = default;

int64_t StoredAlignments::bytes() const { return cache_->bytes(); }
int64_t StoredAlignments::budget() const { return cache_->budget(); }
absl::Status StoredAlignments::SetBudget(int64_t bytes) {
  return cache_->SetBudget(bytes);
}
absl::Status StoredAlignments::Clear() { return cache_->Clear(); }
void StoredAlignments::Stage() { cache_->Stage(); }
absl::Status StoredAlignments::Adopt(const StoredAlignments& staged) {
  return cache_->Adopt(*staged.cache_);
}

absl::StatusOr<std::optional<int64_t>> StoredAlignments::FindDistance(
    const PairKey& key) {
  return Find<schema::Distance>(*cache_, DistanceName(key),
                                [](auto in) { return in.getValue(); });
}

absl::Status StoredAlignments::SaveDistance(const PairKey& key,
                                            int64_t distance) {
  return Save<schema::Distance>(*cache_, DistanceName(key), 1,
                                [&](auto out) { out.setValue(distance); });
}

absl::StatusOr<std::optional<TrackerState>> StoredAlignments::FindTracker(
    const PairKey& key) {
  return Find<schema::Tracker>(*cache_, PairName('t', key),
                               [&](auto in) { return ReadTracker(key, in); });
}

absl::StatusOr<std::optional<PairKey>> StoredAlignments::FindLatestPair(
    const PairKey& key) {
  return Find<schema::LatestPair>(*cache_, SideName('l', key), [&](auto in) {
    return PairKey{ReadSymbol(in.getFrom()), ReadSymbol(in.getTo()), key.costs,
                   key.unit, key.weights};
  });
}

absl::Status StoredAlignments::SaveTracker(const TrackerState& state) {
  for (const PairKey& side : {state.key, state.key.Flipped()}) {
    RETURN_IF_ERROR(Save<schema::LatestPair>(
        *cache_, SideName('l', side), 12, [&](auto out) {
          WriteSymbol(state.key.from, out.initFrom());
          WriteSymbol(state.key.to, out.initTo());
        }));
  }
  return Save<schema::Tracker>(*cache_, PairName('t', state.key), 64,
                               [&](auto out) { WriteTracker(state, out); });
}

absl::StatusOr<std::optional<std::vector<PathNode>>>
StoredAlignments::FindNodes(PartId id) {
  return Find<schema::PathNodes>(*cache_, PartName('n', id), [](auto in) {
    return UnpackNodes(AsView(in.getNodes()));
  });
}

absl::StatusOr<PartId> StoredAlignments::SaveNodes(const PathNodes& nodes) {
  const PartId id = cache_->NewPart();
  const std::string packed = PackNodes(nodes);
  RETURN_IF_ERROR(
      Save<schema::PathNodes>(*cache_, PartName('n', id), packed.size() / 8,
                              [&](auto out) { out.setNodes(AsData(packed)); }));
  return id;
}

absl::StatusOr<std::optional<BandContents>> StoredAlignments::FindBandContents(
    PartId id) {
  return Find<schema::BandContents>(*cache_, PartName('b', id), [](auto in) {
    return ReadBandContents(in, in.getChildren().size() == 0 ? 0 : 2);
  });
}

absl::StatusOr<PartId> StoredAlignments::SaveBandContents(
    const BandContents& contents) {
  const PartId id = cache_->NewPart();
  RETURN_IF_ERROR(Save<schema::BandContents>(
      *cache_, PartName('b', id), 24 + 8 * contents.stretches.size(),
      [&](auto out) { WriteBandContents(contents, out); }));
  return id;
}

absl::StatusOr<std::optional<PackedPermutation>>
StoredAlignments::FindBandMatrix(PartId id) {
  return Find<schema::BandMatrix>(*cache_, PartName('g', id), [](auto in) {
    PackedPermutation matrix;
    matrix.reserve(in.getCodes().size());
    for (const int32_t code : in.getCodes()) matrix.push_back(code);
    return matrix;
  });
}

absl::StatusOr<PartId> StoredAlignments::SaveBandMatrix(
    const PackedPermutation& matrix) {
  const PartId id = cache_->NewPart();
  RETURN_IF_ERROR(Save<schema::BandMatrix>(
      *cache_, PartName('g', id), matrix.size() / 2, [&](auto out) {
        out.setCodes(kj::arrayPtr(matrix.data(), matrix.size()));
      }));
  return id;
}

absl::StatusOr<std::optional<LetterCount>> StoredAlignments::FindLetterCount(
    const PairKey& key) {
  return Find<schema::LetterCount>(*cache_, SideName('k', key), [](auto in) {
    return LetterCount{in.getHeadBytes(), in.getLetters(), in.getTailBytes()};
  });
}

absl::Status StoredAlignments::SaveLetterCount(const PairKey& key,
                                               const LetterCount& count) {
  return Save<schema::LetterCount>(*cache_, SideName('k', key), 3,
                                   [&](auto out) {
                                     out.setHeadBytes(count.head_bytes);
                                     out.setLetters(count.letters);
                                     out.setTailBytes(count.tail_bytes);
                                   });
}

absl::StatusOr<std::optional<Row>> StoredAlignments::FindRow(PartId id) {
  return Find<schema::Row>(*cache_, PartName('f', id), [](auto in) {
    Row row{in.getFirstColumn(), in.getFirstValue(), in.getLastValue()};
    const auto plus = in.getPlus();
    const auto minus = in.getMinus();
    RequireParallel({plus.size(), minus.size()});
    for (unsigned i = 0; i < plus.size(); ++i) {
      row.words.push_back({plus[i], minus[i]});
    }
    return row;
  });
}

absl::StatusOr<PartId> StoredAlignments::SaveRow(const Row& row) {
  const PartId id = cache_->NewPart();
  RETURN_IF_ERROR(Save<schema::Row>(
      *cache_, PartName('f', id), 2 * row.words.size(), [&](auto out) {
        out.setFirstColumn(row.first_column);
        out.setFirstValue(row.first_value);
        out.setLastValue(row.last_value);
        auto plus = out.initPlus(Count(row.words));
        auto minus = out.initMinus(Count(row.words));
        for (unsigned i = 0; i < plus.size(); ++i) {
          plus.set(i, row.words[i].plus);
          minus.set(i, row.words[i].minus);
        }
      }));
  return id;
}

absl::StatusOr<std::optional<Seaweeds>> StoredAlignments::FindMatrix(
    const PairKey& key) {
  ASSIGN_OR_RETURN(
      std::optional<Seaweeds> matrix,
      Find<schema::Matrix>(*cache_, PairName('m', key), [&](auto in) {
        Seaweeds read{key.box().rows(), key.box().columns(), key.costs};
        const auto sources = in.getSources();
        read.sources.reserve(sources.size());
        for (const uint32_t source : sources) read.sources.push_back(source);
        return read;
      }));
  if (matrix &&
      std::ssize(matrix->sources) != matrix->per_letter() * key.box().size()) {
    matrix.reset();
  }
  return matrix;
}

absl::Status StoredAlignments::SaveMatrix(const PairKey& key,
                                          const Seaweeds& matrix) {
  return Save<schema::Matrix>(
      *cache_, PairName('m', key), matrix.sources.size() / 2, [&](auto out) {
        out.setSources(
            kj::arrayPtr(matrix.sources.data(), matrix.sources.size()));
      });
}

absl::StatusOr<std::optional<MatrixRecord>>
StoredAlignments::FindWeightedMatrix(const PairKey& key, int64_t radius) {
  return Find<schema::WeightedMatrix>(
      *cache_, keys::Join(PairName('w', key), radius), [](auto in) {
        CondensedMatrix matrix{ReadRunningSums(in.getTop()),
                               ReadRunningSums(in.getLeft())};
        const auto rows = in.getRows();
        const auto columns = in.getColumns();
        const auto densities = in.getDensities();
        RequireParallel({rows.size(), columns.size(), densities.size()});
        matrix.core.reserve(rows.size());
        for (unsigned i = 0; i < rows.size(); ++i) {
          matrix.core.push_back({rows[i], columns[i], densities[i]});
        }
        return matrix.left.size() == 1 ? MatrixRecord()
                                       : MatrixRecord{std::move(matrix)};
      });
}

absl::Status StoredAlignments::SaveWeightedMatrix(const PairKey& key,
                                                  int64_t radius,
                                                  const MatrixRecord& record) {
  // No real matrix has a single entry, so the format uses that for "left out".
  const CondensedMatrix single{{0}, {0}};
  const CondensedMatrix& matrix = record.matrix ? *record.matrix : single;
  return Save<schema::WeightedMatrix>(
      *cache_, keys::Join(PairName('w', key), radius),
      matrix.top.size() + matrix.left.size() + 2 * matrix.core.size(),
      [&](auto out) {
        WriteSteps(matrix.top, out.initTop(Count(matrix.top)));
        WriteSteps(matrix.left, out.initLeft(Count(matrix.left)));
        auto rows = out.initRows(Count(matrix.core));
        auto columns = out.initColumns(rows.size());
        auto densities = out.initDensities(rows.size());
        for (unsigned i = 0; i < rows.size(); ++i) {
          rows.set(i, matrix.core[i].row);
          columns.set(i, matrix.core[i].column);
          densities.set(i, matrix.core[i].density);
        }
      });
}

absl::StatusOr<std::optional<int64_t>> StoredAlignments::FindIndexRadius(
    const PairKey& key) {
  return Find<schema::Index>(*cache_, ModelName('x', key),
                             [](auto in) { return in.getRadius(); });
}

absl::Status StoredAlignments::SaveIndexRadius(const PairKey& key,
                                               int64_t radius) {
  return Save<schema::Index>(*cache_, ModelName('x', key), 1,
                             [&](auto out) { out.setRadius(radius); });
}

absl::StatusOr<std::optional<SampleRoot>> StoredAlignments::FindSampleRoot(
    const PairKey& key, uint64_t seed) {
  return Find<schema::SampleRoot>(
      *cache_, keys::Join(PairName('e', key), seed), [](auto in) {
        return SampleRoot{ReadSymbol(in.getBaseFrom()),
                          ReadSymbol(in.getBaseTo()),
                          in.getRadius(),
                          in.getValue(),
                          in.getDrift(),
                          in.getCells(),
                          in.getPrecision(),
                          in.getStretch(),
                          in.getCarried()};
      });
}

absl::Status StoredAlignments::SaveSampleRoot(const PairKey& key, uint64_t seed,
                                              const SampleRoot& root) {
  return Save<schema::SampleRoot>(
      *cache_, keys::Join(PairName('e', key), seed), 16, [&](auto out) {
        WriteSymbol(root.base_from, out.initBaseFrom());
        WriteSymbol(root.base_to, out.initBaseTo());
        out.setRadius(root.radius);
        out.setValue(root.value);
        out.setDrift(root.drift);
        out.setCells(root.cells);
        out.setPrecision(root.precision);
        out.setStretch(root.stretch);
        out.setCarried(root.carried);
      });
}

absl::StatusOr<std::optional<TreeCells>> StoredAlignments::FindSampleCells(
    PartId id) {
  return Find<schema::SampleCells>(*cache_, PartName('c', id), [](auto in) {
    TreeCells cells;
    for (const auto cell : in.getCells()) {
      TreeCell& node =
          cells.emplace_back(TreeCell{cell.getLetters(), {}, cell.getWear()});
      const auto shifts = cell.getShifts();
      const auto values = cell.getValues();
      RequireParallel({shifts.size(), values.size()});
      for (unsigned i = 0; i < shifts.size(); ++i) {
        node.values.push_back({shifts[i], values[i]});
      }
    }
    return cells;
  });
}

absl::StatusOr<PartId> StoredAlignments::SaveSampleCells(
    const TreeCells& cells) {
  const PartId id = cache_->NewPart();
  size_t words = 0;
  for (const TreeCell& cell : cells) words += 4 + 2 * cell.values.size();
  RETURN_IF_ERROR(Save<schema::SampleCells>(
      *cache_, PartName('c', id), words, [&](auto out) {
        auto list = out.initCells(Count(cells));
        for (unsigned i = 0; i < list.size(); ++i) {
          list[i].setLetters(cells[i].letters);
          list[i].setWear(cells[i].wear);
          auto shifts = list[i].initShifts(Count(cells[i].values));
          auto values = list[i].initValues(shifts.size());
          for (unsigned k = 0; k < shifts.size(); ++k) {
            shifts.set(k, cells[i].values[k].shift);
            values.set(k, cells[i].values[k].value);
          }
        }
      }));
  return id;
}

}  // namespace stemma
