// The public interface, as a client of Service.
#include "stemma/stemma.h"
#include "storage/local_store.h"
#include "versioning/service/service.h"
#include "versioning/text/time.h"

namespace stemma {
namespace {

NewVersion NewVersionOf(const WriteOptions& options) {
  NewVersion version{{NowMillis(), options.author, options.message},
                     options.branch};
  if (options.expect) version.expect = std::to_string(*options.expect);
  return version;
}

absl::StatusOr<Operation> OperationOf(const EditStep& step) {
  if (std::min({step.from, step.to, step.at}) < 0) {
    return kOutOfRange("a position is negative");
  }
  const bool copies = step.kind == EditStep::Kind::kCopy;
  if (!copies && (step.source || step.length)) {
    return kInvalid("only a copy has a source or a length");
  }
  Operation::Kind kind =
      copies ? Operation::Kind::kCopy : Operation::Kind::kMove;
  if (step.kind == EditStep::Kind::kReplace) kind = Operation::Kind::kReplace;
  return Operation{kind,        {step.from, step.to}, step.at,      step.text,
                   step.source, step.length,          step.in_bytes};
}

EditStep StepOf(const Operation& operation) {
  const Range range = operation.kind == Operation::Kind::kInsert
                          ? Range{operation.at, operation.at}
                          : operation.range;
  EditStep step = EditStep::Replace(range.begin, *range.end, operation.text);
  step.in_bytes = operation.in_bytes;
  return step;
}

absl::StatusOr<CompareSettings> SettingsOf(const CompareOptions& options) {
  if (options.threads < 1 || options.threads > kMaxThreads) {
    return kInvalid("threads: %d is not from 1 to %d", options.threads,
                    kMaxThreads);
  }
  MetricSpec spec{
      .costs = options.costs, .unit = options.unit, .ignore = options.ignore};
  if (!options.cost_table.empty()) {
    spec.costs = "cost_table";
    ASSIGN_OR_RETURN(spec.table, DecodeText(options.cost_table));
  } else if (Metric::NamesTable(spec.costs)) {
    return kInvalid("costs: \"%s\" is not I,D,S or indel", spec.costs);
  }
  ASSIGN_OR_RETURN(Metric metric, Metric::Parse(std::move(spec)));
  CompareSettings settings{std::move(metric), {.threads = options.threads}};
  // Positions must fit Read and Edit, and distances Diff and Track.
  settings.documents_as_bytes = true;
  if (options.timeout) {
    settings.timeout = std::clamp<std::chrono::milliseconds>(
        *options.timeout, -kLongestWait, kLongestWait);
  }
  return settings;
}

OperandPair VersionsOf(std::string_view from, std::string_view to) {
  return {{std::string(from)}, Operand{std::string(to)}};
}

}  // namespace

class Repository::State {
 public:
  template <typename Request>
  auto Serve(Request request) {
    Service service(&client, &pool);
    return service.Run([&] { return request(service); });
  }

  Client client;
  bool create = false;
  StorePool pool;
};

absl::StatusOr<Repository> Repository::Open(const std::filesystem::path& folder,
                                            const OpenOptions& options) {
  return Guarded([&]() -> absl::StatusOr<Repository> {
    if (folder.empty()) return kInvalid("the store's folder has no name");
    const auto state = std::make_shared<State>();
    // The program may change its working directory later.
    state->client = {{LocalDatabase(std::filesystem::absolute(folder),
                                    options.notify, options.wait)},
                     options.notify};
    state->create = options.create;
    return state->Serve([&](Service& service) -> absl::StatusOr<Repository> {
      const absl::Status opened = service.CheckOpens();
      if (!options.create || !absl::IsNotFound(opened)) RETURN_IF_ERROR(opened);
      return Repository(state);
    });
  });
}

absl::StatusOr<VersionId> Repository::Commit(
    std::string_view document, std::string bytes,
    const WriteOptions& options) const {
  return state_->Serve([&](Service& service) -> absl::StatusOr<VersionId> {
    RETURN_IF_ERROR(CheckInputSize(document, std::ssize(bytes)));
    const std::string name(document);
    CommitRequest request{.version = NewVersionOf(options),
                          .create = state_->create};
    request.files.push_back({name, name, std::move(bytes)});
    ASSIGN_OR_RETURN(const auto tips, service.Commit(request));
    return VersionId{name, tips[0].version.number};
  });
}

absl::StatusOr<VersionId> Repository::Edit(std::string_view revision,
                                           const std::vector<EditStep>& steps,
                                           const WriteOptions& options) const {
  return state_->Serve([&](Service& service) -> absl::StatusOr<VersionId> {
    EditRequest request{std::string(revision), NewVersionOf(options)};
    for (const EditStep& step : steps) {
      ASSIGN_OR_RETURN(request.script.operations.emplace_back(),
                       OperationOf(step));
    }
    ASSIGN_OR_RETURN(const EditResult result, service.Edit(request, {}));
    return VersionId{result.document, result.versions[0].first};
  });
}

absl::StatusOr<VersionId> Repository::Find(std::string_view revision) const {
  return state_->Serve([&](Service& service) -> absl::StatusOr<VersionId> {
    ASSIGN_OR_RETURN(const Revision found, service.Find(revision));
    return VersionId{found.document.name, found.version.number};
  });
}

absl::StatusOr<std::string> Repository::Read(std::string_view revision) const {
  return state_->Serve(
      [&](Service& service) { return service.Read(revision); });
}

absl::StatusOr<Cost> Repository::Distance(std::string_view from,
                                          std::string_view to,
                                          const CompareOptions& options) const {
  return state_->Serve([&](Service& service) -> absl::StatusOr<Cost> {
    ASSIGN_OR_RETURN(const CompareSettings settings, SettingsOf(options));
    ASSIGN_OR_RETURN(const Measurement distance,
                     service.Distance(VersionsOf(from, to), settings));
    return Cost{*distance.value, settings.metric.places()};
  });
}

absl::StatusOr<std::vector<EditStep>> Repository::Diff(
    std::string_view from, std::string_view to,
    const CompareOptions& options) const {
  using Steps = std::vector<EditStep>;
  return state_->Serve([&](Service& service) -> absl::StatusOr<Steps> {
    ASSIGN_OR_RETURN(const CompareSettings settings, SettingsOf(options));
    Steps steps;
    const auto add = [&](const Operation& operation) {
      steps.push_back(StepOf(operation));
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(
        service.DiffAsEdits(VersionsOf(from, to), settings, add).status());
    return steps;
  });
}

absl::StatusOr<std::vector<Occurrence>> Repository::Search(
    std::string_view pattern, std::string_view revision, Cost max,
    const CompareOptions& options) const {
  using Found = std::vector<Occurrence>;
  return state_->Serve([&](Service& service) -> absl::StatusOr<Found> {
    if (max.digits < 0 || max.places < 0 || max.places > Decimal::kMaxPlaces) {
      return kInvalid("the maximum must be 0 or more, with at most %d places",
                      Decimal::kMaxPlaces);
    }
    ASSIGN_OR_RETURN(CompareSettings settings, SettingsOf(options));
    settings.max = {max.digits, max.places};
    ASSIGN_OR_RETURN(const Decoded decoded, Decode(std::string(pattern)));
    const SearchRequest request{{decoded.text, Operand::Kind::kText},
                                {std::string(revision)}};
    Found found;
    const auto add = [&](const HistoryHit& passage, const SearchedText&) {
      const auto& [start, end, distance] = passage.hit;
      found.push_back({start, end, {distance, settings.metric.places()}});
      return absl::OkStatus();
    };
    RETURN_IF_ERROR(service.Search(request, settings, add).status());
    return found;
  });
}

absl::StatusOr<Cost> Repository::Track(std::string_view document,
                                       std::string_view against,
                                       const CompareOptions& options) const {
  return state_->Serve([&](Service& service) -> absl::StatusOr<Cost> {
    ASSIGN_OR_RETURN(const CompareSettings settings, SettingsOf(options));
    ASSIGN_OR_RETURN(
        const Tracked tracked,
        service.Track({std::string(document), std::string(against)}, settings));
    return Cost{tracked.pair()->distance, settings.metric.places()};
  });
}

absl::Status Repository::Untrack(std::string_view document) const {
  return state_
      ->Serve([&](Service& service) { return service.Untrack(document, {}); })
      .status();
}

}  // namespace stemma
