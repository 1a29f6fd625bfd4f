#include "smartphox/evaluation/sweep.h"

#include <algorithm>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/random.h"
#include "smartphox/dataset/plain_signals.h"
#include "smartphox/evaluation/cross_validation.h"

namespace smartphox {
namespace {

using SweepKind = Sweep::Kind;

// Cell sizes are merged from this one, so one more decoding serves them all.
constexpr PixelSize kFinestCell{32, 18};
constexpr size_t kMostSizes = 9;
constexpr size_t kFitsForEachSize = 30;

const std::vector<Sweep>& AllSweeps() {
  static const std::vector<Sweep> kSweeps = {
      {SweepKind::kCell, "cell", "cell size (px at 1280 x 720)"},
      {SweepKind::kDepth, "z", "Z (windows in an RR Map)"},
      {SweepKind::kWindow, "window", "window length (s)"},
      {SweepKind::kFloor, "floor", "floor of the reference (%)"},
      {SweepKind::kSubjects, "subjects", "training subjects"},
      {SweepKind::kChannels, "channels", "pair of channels"}};
  return kSweeps;
}

Series ValuesOf(SweepKind kind) {
  return std::array<Series, 6>{{{32, 64, 96, 128, 256},
                                {1, 2, 4, 6, 8, 10},
                                {4, 6, 10, 15, 20},
                                {70, 75, 80, 85, 90},
                                {},
                                {0, 1, 2}}}[static_cast<size_t>(kind)];
}

PixelSize CellOfWidth(double width) {
  return {static_cast<int>(width),
          static_cast<int>(width) * kFinestCell.height / kFinestCell.width};
}

std::string LabelOf(SweepKind kind, double value) {
  if (kind == SweepKind::kChannels)
    return kPlainSignals[kFirstPlainRatio + static_cast<size_t>(value)];
  return kind == SweepKind::kCell ? FormatPixelSize(CellOfWidth(value))
                                  : fmt::format("{:g}", value);
}

bool Affects(SweepKind kind, const MethodChoice& choice) {
  if (choice.method == nullptr) return false;
  if (kind == SweepKind::kCell) return choice.method->uses_cell_size;
  if (kind == SweepKind::kDepth) return choice.method->uses_depth;
  if (kind == SweepKind::kChannels) return choice.method->uses_channels;
  return kind != SweepKind::kWindow || !choice.fit.empty();
}

// For each fold, those who have a reference.
std::vector<std::vector<size_t>> ScoredTrainingSubjects(const DataSplit& split,
                                                        const Pairs& pairs) {
  const std::vector<std::vector<size_t>> instants = pairs.BySubject();
  std::vector<std::vector<size_t>> of_fold;
  for (const SplitFold& fold : split.folds) {
    std::erase_if(of_fold.emplace_back(split.TrainingSubjects(pairs, fold)),
                  [&](size_t subject) { return instants[subject].empty(); });
  }
  return of_fold;
}

// A small study gets several draws, whose errors are pooled; the counts are those of one.
std::vector<Sweep::Point> LearningCurve(const Dataset& dataset, const DataSplit& split,
                                        const MethodChoice& choice, const StudyOptions& options) {
  const Pairs pairs = dataset.Instants(dataset.Spo2Scope(options.floor));
  size_t most = SIZE_MAX;
  for (const auto& subjects : ScoredTrainingSubjects(split, pairs))
    most = std::min(most, subjects.size());
  std::vector<Sweep::Point> points;
  for (const size_t size : TrainingSizes(most)) {
    const size_t draws = choice.method->slow || size == most
                             ? 1
                             : std::min((kFitsForEachSize - 1) / split.folds.size() + 1, most);
    Pairs pooled{pairs.subjects, pairs.recordings};
    Series estimates;
    for (size_t draw = 0; draw < draws; ++draw) {
      const DataSplit drawn = WithTrainingSize(
          split, pairs, size, static_cast<double>(draw) / draws, options.fit.curve.seed);
      Append(estimates, FoldRunner(dataset, drawn, options).Estimate(choice).value);
      for (size_t i = 0; i < pairs.size(); ++i)
        pooled.Add(pairs.recording[i], pairs.t[i], pairs.reference[i]);
    }
    Agreement agreement = Agree(pooled, estimates);
    agreement.instants /= draws;
    agreement.n /= draws;
    points.push_back({static_cast<double>(size), std::to_string(size), agreement});
  }
  return points;
}

// The study again with fine cells, so that the main result stays that of the usual traces.
Dataset LoadForCellSweep(const Dataset& main, const std::vector<MethodChoice>& choices,
                         const StudyOptions& options) {
  DatasetOptions plan{
      .session = options.session, .variants = {{}}, .jobs = options.jobs, .quiet = true};
  plan.session.recording.extract.cell = kFinestCell;
  plan.session.recording.extract.scale_cell = true;
  plan.session.trace_variant = "sweep";
  for (const double width : ValuesOf(SweepKind::kCell))
    plan.variants.push_back({options.features, CellOfWidth(width), MethodsOf(choices)});
  return LoadDataset(main.study, plan);
}

}  // namespace

std::vector<std::string> SweepNames() {
  std::vector<std::string> names;
  for (const Sweep& sweep : AllSweeps()) names.push_back(sweep.key);
  return names;
}

std::vector<size_t> TrainingSizes(size_t most) {
  std::vector<size_t> sizes;
  for (size_t step = 0; step < std::min(kMostSizes, most); ++step) {
    const double even = std::pow(most, step / (kMostSizes - 1.0));
    sizes.push_back(std::max(step + 1, static_cast<size_t>(std::lround(even))));
  }
  return sizes;
}

DataSplit WithTrainingSize(const DataSplit& split, const Pairs& pairs, size_t size, double turn,
                           uint64_t seed) {
  DataSplit drawn{split.kind, split.column, {}, split.folds};
  std::vector<std::vector<size_t>> rings = ScoredTrainingSubjects(split, pairs);
  for (size_t k = 0; k < rings.size(); ++k) {
    std::vector<size_t>& ring = rings[k];
    Random(seed, k).Shuffle(ring);
    std::rotate(ring.begin(), ring.begin() + static_cast<ptrdiff_t>(turn * ring.size() + 1e-9),
                ring.end());
    ring.resize(size);
    std::ranges::sort(ring);
    std::erase_if(drawn.pools.emplace_back(split.pools[split.folds[k].pool]), [&](size_t r) {
      return !std::ranges::binary_search(ring, pairs.recordings[r].subject);
    });
    drawn.folds[k].pool = k;
  }
  return drawn;
}

SweepPlan::SweepPlan(const std::vector<std::string>& names,
                     const std::vector<MethodChoice>& choices,
                     std::vector<FeatureVariant>& variants) {
  for (const std::string& name : names) {
    Planned& plan =
        planned_.emplace_back(Planned{*std::ranges::find(AllSweeps(), name, &Sweep::key), choices});
    const SweepKind kind = plan.sweep.kind;
    std::erase_if(plan.choices, [&](const MethodChoice& choice) { return !Affects(kind, choice); });
    if (kind != SweepKind::kDepth && kind != SweepKind::kWindow && kind != SweepKind::kChannels)
      continue;
    plan.first_variant = variants.size();
    for (const double value : ValuesOf(kind)) {
      FeatureOptions options = variants[0].options;
      if (kind == SweepKind::kDepth) options.depth = static_cast<int>(value);
      if (kind == SweepKind::kWindow) options.window_s = value;
      if (kind == SweepKind::kChannels) options.SetChannels(LabelOf(kind, value));
      variants.push_back({options, {}, MethodsOf(plan.choices)});
    }
  }
}

std::vector<Sweep> SweepPlan::Run(const Dataset& dataset, const DataSplit& split,
                                  const StudyOptions& options) const {
  std::vector<Sweep> sweeps;
  for (auto [sweep, choices, first_variant] : planned_) {
    std::erase_if(choices, [&](const MethodChoice& choice) {
      return !dataset.Unsupported(*choice.method).empty();
    });
    const bool of_cells = sweep.kind == SweepKind::kCell && !choices.empty();
    const Dataset fine = of_cells ? LoadForCellSweep(dataset, choices, options) : Dataset();
    const Series values = ValuesOf(sweep.kind);
    for (const MethodChoice& choice : choices) {
      std::vector<Sweep::Point> points;
      if (sweep.kind == SweepKind::kSubjects)
        points = LearningCurve(dataset, split, choice, options);
      for (size_t k = 0; k < values.size(); ++k) {
        const bool is_merged =
            of_cells && (CellOfWidth(values[k]) != kDefaultCell || dataset.recordings[0].cell);
        const Dataset& source = is_merged ? fine : dataset;
        const size_t variant = is_merged ? k + 1 : first_variant == 0 ? 0 : first_variant + k;
        if (!source.Unsupported(*choice.method, variant).empty()) continue;
        StudyOptions changed = options;
        if (sweep.kind == SweepKind::kFloor) changed.floor = values[k];
        const FoldRunner runner(source, split, changed, variant);
        points.push_back({values[k], LabelOf(sweep.kind, values[k]),
                          Agree(runner.pairs(), runner.Estimate(choice).value)});
      }
      if (!points.empty()) sweep.methods.emplace_back(choice.name, std::move(points));
    }
    sweeps.push_back(std::move(sweep));
  }
  return sweeps;
}

}  // namespace smartphox
