#include "smartphox/commands/boundary.h"
#include "smartphox/commands/study_options.h"
#include "smartphox/core/containers.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/dataset/audit.h"
#include "smartphox/study.h"

namespace smartphox {
namespace {

struct TabulateJob {
  TabulateJob() { AddStudyOptions(set, options); }

  Dataset Load(const Path& path, const Method& method) {
    FinishStudyOptions(set, options);
    const Study study = OpenStudy(set, path, options);
    Dataset dataset = LoadDataset(
        study, {options.session, {{options.features, {}, {&method}}}, {}, options.jobs});
    RequireInstants(dataset, options.floor);
    if (const std::string reason = dataset.Unsupported(method); !reason.empty())
      Fail("{}: {} cannot run: {}", study.file.string(), method.name, reason);
    Append(dataset.problems, AuditFeatures(dataset, options.floor));
    for (const Problem& problem : dataset.problems) LogWarning(problem.Describe());
    for (const std::string& note : FeatureNotes(dataset, method)) LogWarning(note);
    return dataset;
  }

  OptionSet set;
  StudyOptions options;
};

FeatureTable TableOfMethod(const Path& study, Method method, const Settings& settings) {
  TabulateJob job;
  job.set.Apply(settings);
  FeatureTable table;
  method.keep_columns = [&](const std::vector<size_t>& columns) { table.columns = columns; };
  const Dataset dataset = job.Load(study, method);
  const Pairs pairs = dataset.Instants(dataset.Spo2Scope(job.options.floor));
  for (size_t i = 0; i < pairs.size(); ++i) {
    const PairedRecording& recording = dataset.recordings[pairs.recording[i]];
    const Features& features = recording.variants[0].at(&method).features;
    const auto second = static_cast<size_t>(pairs.t[i]);
    if (!features.Has(second)) continue;
    const SeriesView row = features.Row(second);
    table.features.values.insert(table.features.values.end(), row.begin(), row.end());
    table.spo2.push_back(pairs.reference[i]);
    table.subject.push_back(recording.row.subject);
    table.recording.push_back(recording.row.recording_name);
    table.t.push_back(pairs.t[i]);
  }
  table.features.rows = table.t.size();
  table.features.columns = table.columns.size();
  return table;
}

}  // namespace

FeatureTable TabulateBuiltIn(const Path& study, const std::string& method, const Options& options) {
  return Serve(options.monitor,
               [&] { return TableOfMethod(study, MethodWithFeatures(method), options.settings); });
}

FeatureTable Tabulate(const Path& study, const FeatureFunction& features, const Options& options) {
  return Serve(options.monitor,
               [&] { return TableOfMethod(study, AdaptFeatures(features), options.settings); });
}

std::vector<CommandOption> StudySettings() { return SettingsOfJob<TabulateJob>(); }

}  // namespace smartphox
