#include "smartphox/dataset/dataset.h"

#include <algorithm>
#include <set>

#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/core/text.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/dataset/columns.h"
#include "smartphox/dataset/plain_signals.h"
#include "smartphox/statistics/split.h"

namespace smartphox {
namespace {

constexpr size_t kProbedRecordings = 4;

// Nothing if the trace's own cells are already coarser.
std::optional<Trace> WithCell(const Trace& trace, PixelSize nominal) {
  if (trace.cells.empty() || trace.grid.cell.width == 0) return std::nullopt;
  const PixelSize wanted = ScaleCell(nominal, trace.capture.frame);
  const double factor = static_cast<double>(std::max(wanted.width, wanted.height)) /
                        std::max(trace.grid.cell.width, trace.grid.cell.height);
  const auto merged = static_cast<int>(std::lround(factor));
  if (factor < 0.8 || merged > std::min(trace.grid.rows, trace.grid.columns)) return std::nullopt;
  return MergeCells(trace, merged, merged);
}

template <typename Work>
auto OnRecording(const PairedRecording& recording, const Work& work) {
  const std::string& name = recording.row.recording_name;
  return AtPlace("on the recording " + name, [&] { return WithContext(name, work); });
}

void AddVariant(const Session& session, const FeatureVariant& variant, bool probed,
                PairedRecording& recording) {
  const Trace& original = session.assessment->trace();
  const bool is_main = recording.variants.empty();
  const std::optional<Trace> merged =
      variant.cell ? WithCell(original, *variant.cell) : std::nullopt;
  const Trace& trace = merged ? *merged : original;
  FeatureSource source(
      merged ? std::make_shared<Assessment>(trace, variant.options.channels()) : session.assessment,
      variant.options);
  if (is_main && !Present(recording.reference.spo2).empty()) {
    recording.conditions = Conditions(session.pulse, source.windowing());
    recording.signals = recording.conditions.Screen(PlainSignals(source.windowing()));
  }
  auto& by_method = recording.variants.emplace_back();
  for (const Method* method : variant.methods) {
    MethodFeatures& result = by_method[method];
    result.lacks = method->lacks(trace);
    if (result.lacks.empty() && variant.cell && !merged) result.lacks = "no cells of that size";
    if (!result.lacks.empty() || Present(recording.reference.spo2).empty()) continue;
    ThrowIfCancelled();
    result.features = OnRecording(recording, [&] { return method->extract(source); });
    if (probed && method->about.from_user)
      result.reach = ProbeReach(*method, trace, variant.options, result.features);
    // The baseline is the mean of every reference.
    if (!method->is_constant)
      result.features = recording.conditions.Screen(std::move(result.features));
    if (is_main && method->uses_depth && !recording.picture) {
      recording.picture = PictureOf(source.Map(), source.windowing());
    }
  }
}

void AddVitals(const Session& session, const DatasetOptions& options, PairedRecording& recording) {
  VitalSource source{session.assessment->trace(), session.pulse};
  for (const Quantity* quantity : kQuantities) {
    if (options.vitals.empty() || ReferenceOf(recording, *quantity).IsEmpty()) continue;
    for (const Method* method : options.vitals) {
      if (method->quantity != quantity) continue;
      recording.rates[method] = OnRecording(recording, [&] { return Apply(*method, source); });
    }
  }
}

void AddFingerprints(const Session& session, PairedRecording& recording) {
  const Trace& trace = session.trace;
  recording.camera_bpm = session.pulse.heart_rate.per_second;
  for (size_t channel = 0; channel < 3; ++channel)
    recording.levels[channel] = Median(EveryNth(SeriesView(trace.rgb).subspan(channel), 21));
  recording.frame_sums.reserve(trace.frames());
  for (size_t frame = 0; frame < trace.frames(); ++frame)
    recording.frame_sums.push_back(Sum(SeriesView(trace.rgb).subspan(3 * frame, 3)));
  const PairedLog& log = session.reference;
  for (size_t second = 0; second < log.spo2.size(); ++second) {
    // SpO2 alone may well be the same for two people who follow one protocol.
    if (recording.Fits(second, 0))
      recording.readings.push_back(300 * std::fmax(log.spo2[second], 0) + log.pulse[second]);
  }
}

size_t SubjectOf(const Study& study, const StudyRow& row) {
  return std::ranges::find(study.subjects, row.subject) - study.subjects.begin();
}

PairedRecording LoadRecording(const Study& study, const StudyRow& row,
                              const DatasetOptions& options, int threads) {
  SessionOptions reading = options.session;
  if (!options.variants.empty()) reading.ratio = options.variants[0].options.channels();
  const Session session = LoadSession(study, row, reading, threads);
  const Trace& trace = session.trace;
  PairedRecording recording{.row = row,
                            .subject = SubjectOf(study, row),
                            .duration_s = trace.duration_s(),
                            .reference = session.reference,
                            .settings = SettingsOf(*session.assessment),
                            .extract_options = session.extract_options,
                            .description = DescribeCapture(trace),
                            .log_description = session.log.Describe(),
                            .recording_sha256 = session.recording_sha256,
                            .source_sha256 = session.source_sha256,
                            .reference_sha256 = session.reference_sha256,
                            .warnings = session.warnings,
                            .archived = session.archived,
                            .phone_model = trace.capture.phone_model,
                            .oximeter = session.log.device,
                            .frame = trace.capture.frame,
                            .grid = trace.grid};
  if (trace.grid.cell.width > 0 &&
      trace.grid.cell != ScaleCell(kDefaultCell, trace.capture.frame)) {
    recording.cell = trace.grid.cell;
  }
  recording.conditions.annotations = session.assessment->annotations;
  AddFingerprints(session, recording);
  const size_t index = &row - study.rows.data();
  const bool probed =
      index % ((study.rows.size() + kProbedRecordings - 1) / kProbedRecordings) == 0;
  for (const FeatureVariant& variant : options.variants)
    AddVariant(session, variant, probed, recording);
  AddVitals(session, options, recording);
  return recording;
}

void ChooseColumns(Dataset& dataset) {
  for (size_t variant = 0; variant < dataset.variants.size(); ++variant) {
    for (const Method* method : dataset.variants[variant].methods) {
      if (!method->keep_columns) continue;
      std::vector<Features*> all;
      for (PairedRecording& recording : dataset.recordings)
        all.push_back(&recording.variants[variant].at(method).features);
      method->keep_columns(DropMissingColumns(all));
    }
  }
}

// In the study's order, whatever order the threads finished in.
void Report(Dataset& dataset) {
  std::set<std::string> said;
  std::set<std::string> extract_options;
  const auto note = [&](const std::string& text) {
    if (said.insert(text).second) LogNote(text);
  };
  const auto warn = [&](const std::string& text) {
    if (said.insert(text).second) dataset.Warn(text);
  };
  for (const PairedRecording& recording : dataset.recordings) {
    const StudyRow& row = recording.row;
    const Alignment& alignment = recording.reference.alignment;
    if (!row.reference_name.empty()) note(row.reference_name + ": " + recording.log_description);
    if (alignment.method != "given" && recording.reference.fault.empty())
      note(row.recording_name + ": " + alignment.Describe());
    const Annotations& found = recording.conditions.annotations;
    std::vector<std::string> faults = found.Warnings();
    std::erase_if(faults, [&, ruinous = found.UnusableBecause()](const std::string& fault) {
      return IsAmong(ruinous, fault);
    });
    if (!found.IsUsable() && dataset.has_spo2)
      warn(fmt::format("{}: scored like the others, but {}", row.recording_name, found.Verdict()));
    for (const std::string& fault : faults) warn(row.recording_name + ": " + fault);
    for (const std::string& warning : recording.warnings) warn(warning);
    if (recording.extract_options) extract_options.insert(*recording.extract_options);
    dataset.synthetic = dataset.synthetic || recording.settings.at("source").contains("synthetic");
  }
  std::vector<std::string> archived;
  for (const PairedRecording& recording : dataset.recordings) {
    if (recording.archived) archived.push_back(recording.row.recording_name);
  }
  if (!archived.empty()) {
    warn(fmt::format("the videos of {} are not there ({}), so their stored traces were used",
                     Counted(archived.size(), "recording"), SomeOf(archived)));
  }
  // Traces are taken as they were made, so the user must learn how that was.
  if (extract_options.size() == 1 && !extract_options.contains(""))
    note("the traces were made with " + *extract_options.begin());
}

}  // namespace

Pairs RosterOf(const Study& study) {
  Pairs pairs{study.subjects};
  for (const StudyRow& row : study.rows)
    pairs.recordings.push_back({row.recording_name, SubjectOf(study, row), row.groups});
  return pairs;
}

Pairs Dataset::Instants(const Scope& scope) const {
  Pairs pairs = RosterOf(study);
  for (size_t r = 0; r < recordings.size(); ++r) {
    const Reference reference = ReferenceOf(recordings[r], *scope.quantity);
    if (!IsMissing(reference.overall)) {
      pairs.Add(r, kMissing, reference.overall);
      pairs.timed = false;
      continue;
    }
    const std::vector<Loss> losses = LossesOf(recordings[r], reference, scope);
    for (size_t second = 0; second < losses.size(); ++second) {
      if (losses[second] == Loss::kNone) pairs.Add(r, second, reference.per_second[second]);
    }
  }
  return pairs;
}

void Dataset::Warn(const std::string& warning) {
  LogWarning(warning);
  warnings.push_back(warning);
}

std::string Dataset::Unsupported(const Method& method, size_t variant) const {
  std::vector<const PairedRecording*> lacking;
  for (const PairedRecording& recording : recordings) {
    if (!recording.variants[variant].at(&method).lacks.empty()) lacking.push_back(&recording);
  }
  if (lacking.empty()) return "";
  const std::string& lacks = lacking[0]->variants[variant].at(&method).lacks;
  if (lacking.size() == recordings.size()) return "the recordings have " + lacks;
  return fmt::format("{} of the recordings have {}, such as {}", lacking.size(), lacks,
                     lacking[0]->row.recording_name);
}

SubjectWindows Dataset::WindowsOf(const std::vector<size_t>& some, const Method& method,
                                  double floor, size_t variant) const {
  Samples samples;
  Series declined;
  std::vector<const QualityIndices*> light;
  for (const size_t r : some) {
    const PairedRecording& recording = recordings[r];
    const Features& features = recording.variants[variant].at(&method).features;
    const Series& spo2 = recording.reference.spo2;
    const std::vector<Loss> losses = LossesOf(recording, {spo2}, Spo2Scope(floor, variant));
    for (size_t second = 0; second < losses.size(); ++second) {
      if (losses[second] != Loss::kNone) continue;
      if (features.Has(second)) {
        samples.push_back({features.Row(second), spo2[second], recording.subject});
        if (second < recording.conditions.light.size())
          light.push_back(&recording.conditions.light[second]);
      } else {
        declined.push_back(spo2[second]);
      }
    }
  }
  SubjectWindows windows(method, std::move(samples), std::move(declined));
  windows.light = SubjectDistribution(light);
  return windows;
}

std::vector<SubjectWindows> Dataset::Windows(const Method& method, double floor) const {
  std::vector<SubjectWindows> subjects;
  const DataSplit by_subject = LeaveOneSubjectOut(RosterOf(study));
  for (const SplitFold& own : by_subject.folds)
    subjects.push_back(WindowsOf(own.test, method, floor));
  return subjects;
}

Dataset LoadDataset(const Study& study, const DatasetOptions& options) {
  CheckStudyFiles(study, options.session);
  Dataset dataset{study, std::vector<PairedRecording>(study.rows.size()), options.variants,
                  study.synthetic};
  std::vector<std::string> faults(study.rows.size());
  {
    Progress progress("reading recordings", study.rows.size());
    const int threads = ThreadsPerTask(study.rows.size(), options.jobs);
    ParallelFor(study.rows.size(), options.jobs, [&](size_t i) {
      faults[i] = FaultOf(
          [&] { dataset.recordings[i] = LoadRecording(study, study.rows[i], options, threads); });
      progress.Advance();
    });
  }
  FailIfAny(faults);
  const auto& recordings = dataset.recordings;
  const auto is_paired = [](const PairedRecording& one) { return one.reference.fault.empty(); };
  if (std::none_of(recordings.begin(), recordings.end(), is_paired)) {
    for (const PairedRecording& one : recordings) {
      faults.push_back(fmt::format("{} and {}: {}", one.row.recording.string(),
                                   one.row.reference.string(), one.reference.fault));
    }
    FailIfAny(faults);
  }
  dataset.has_spo2 =
      std::any_of(recordings.begin(), recordings.end(),
                  [](const PairedRecording& one) { return !Present(one.reference.spo2).empty(); });
  if (dataset.has_spo2) ChooseColumns(dataset);
  if (options.quiet) return dataset;
  Report(dataset);
  dataset.common_lag = CompareOffsets(dataset.recordings);
  dataset.problems = AuditStudy(dataset);
  return dataset;
}

void RequireInstants(Dataset& dataset, double floor) {
  if (!dataset.has_spo2)
    Fail("{}: no reference has a valid SpO2 reading", dataset.study.file.string());
  const double window_s = dataset.variants[0].options.window_s;
  const std::string need =
      fmt::format("a whole {:g} s window with a reference of at least {:g} %", window_s, floor);
  std::vector<std::string> warnings;
  const auto instants = dataset.Instants(dataset.Spo2Scope(floor)).ByRecording();
  for (size_t r = 0; r < instants.size(); ++r) {
    if (instants[r].empty())
      warnings.push_back(fmt::format("{}: not used, since it lacks {}",
                                     dataset.study.rows[r].recording_name, need));
  }
  if (warnings.size() == dataset.recordings.size())
    Fail("{}: no recording has {}", dataset.study.file.string(), need);
  for (const std::string& warning : warnings) dataset.Warn(warning);
}

double ReachOf(const Dataset& dataset, const Method& method) {
  if (!method.about.from_user) return method.ReachS(dataset.variants[0].options);
  double reach_s = kMissing;
  for (const PairedRecording& recording : dataset.recordings)
    reach_s = std::fmax(reach_s, recording.variants[0].at(&method).reach.seconds);
  return reach_s;
}

std::vector<std::string> FeatureNotes(const Dataset& dataset, const Method& method) {
  std::set<std::string> notes;
  for (const PairedRecording& recording : dataset.recordings)
    notes.insert(recording.variants[0].at(&method).features.note);
  notes.erase("");
  return {notes.begin(), notes.end()};
}

}  // namespace smartphox
