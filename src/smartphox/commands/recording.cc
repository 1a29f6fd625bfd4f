#include "smartphox/recording.h"

#include "smartphox/calibration/method_table.h"
#include "smartphox/commands/boundary.h"
#include "smartphox/commands/reading_options.h"
#include "smartphox/commands/study_options.h"
#include "smartphox/core/error.h"
#include "smartphox/core/log.h"
#include "smartphox/core/parallel.h"
#include "smartphox/dsp/windows.h"
#include "smartphox/io/arrays/npz.h"
#include "smartphox/trace/bursts.h"
#include "smartphox/trace/trace_file.h"

namespace smartphox {
namespace {

struct FeatureJob {
  FeatureJob() { AddFeatureOptions(set, options); }

  OptionSet set;
  FeatureOptions options;
};

struct LoadJob {
  LoadJob() {
    AddJobsOption(set, jobs);
    AddRecordingOptions(set, reading);
  }

  OptionSet set;
  RecordingOptions reading;
  int jobs = 0;
};

const RrMap& MapOfCells(FeatureSource& source) {
  if (source.windowing().trace().cells.empty())
    Fail("the trace has no cells, which an RR Map needs; load the video itself");
  return source.Map();
}

template <typename Extract>
Matrix FeatureMatrix(const Recording& recording, const Options& options, const Extract& extract) {
  return Serve(options.monitor, [&] {
    FeatureJob job;
    job.set.Apply(options.settings);
    FeatureSource source(recording.trace(), job.options);
    const Features features = extract(source);
    Matrix matrix{features.seconds(), features.width(),
                  Series(features.seconds() * features.width(), kMissing)};
    for (size_t second = 0; second < matrix.rows; ++second) {
      if (features.Has(second))
        std::copy_n(features.Row(second).begin(), matrix.columns,
                    matrix.values.begin() + second * matrix.columns);
    }
    return matrix;
  });
}

}  // namespace

Recording::Recording(Series t_s, Series rgb, std::vector<float> cells, int cell_rows,
                     int cell_columns) {
  RunFor({}, [&] {
    Trace trace{std::move(t_s), std::move(rgb), {cell_rows, cell_columns}, std::move(cells)};
    if (std::min(cell_rows, cell_columns) < 0 || trace.rgb.size() != 3 * trace.frames() ||
        trace.cells.size() != trace.rgb.size() * trace.grid.count())
      Fail("the trace needs three colours for each of its {} times, in the frame and in each cell",
           trace.frames());
    for (size_t i = trace.frames(); i-- > 0;) trace.t[i] -= trace.t[0];
    RestoreBurstTimes(trace);
    WithContext("the trace", [&] {
      trace.Validate();
      if (trace.FrameStep() > 1)
        Fail("its frames are {:g} s apart; 't' must be in seconds", trace.FrameStep());
    });
    trace_ = std::make_shared<const Trace>(std::move(trace));
  });
}

const Series& Recording::t() const { return trace_->t; }
const Series& Recording::rgb() const { return trace_->rgb; }
const std::vector<float>& Recording::cells() const { return trace_->cells; }
int Recording::cell_rows() const { return trace_->grid.rows; }
int Recording::cell_columns() const { return trace_->grid.columns; }
size_t Recording::seconds() const { return SecondCount(trace_->duration_s()); }

Recording LoadRecording(const Path& path, const Options& options) {
  return Serve(options.monitor, [&] {
    LoadJob job;
    job.set.Apply(options.settings);
    const auto trace =
        std::make_shared<const Trace>(ReadRecording(path, job.reading, ResolveJobs(job.jobs)));
    for (const std::string& warning : trace->capture.warnings)
      LogWarning(path.string() + ": " + warning);
    return Recording(trace);
  });
}

void StoreRecording(const Recording& recording, const Path& file) {
  RunFor({}, [&] {
    RequireReplaceableByTrace(file);
    WriteTrace(file, recording.trace(), {}, OptionSet().provenance());
  });
}

Recording RestoreRecording(const Path& file) {
  return Serve({}, [&] {
    Trace trace = ReadTrace(file);
    // Reading shifts the times to start at 0, and those of a trimmed recording do not.
    trace.t = NpzReader(file).Open("t").Values<double>();
    WithContext(file.string(), [&] { trace.Validate(); });
    return Recording(std::make_shared<const Trace>(std::move(trace)));
  });
}

Matrix RatioMap(const Recording& recording, const Options& options) {
  return FeatureMatrix(recording, options,
                       [](FeatureSource& source) { return MapOfCells(source).ratios; });
}

Matrix MetaRoiCells(const Recording& recording, const Options& options) {
  return FeatureMatrix(recording, options, [](FeatureSource& source) {
    const RrMap& map = MapOfCells(source);
    Features chosen(map.ratios.seconds(), map.ratios.width());
    for (size_t second = 0; second < chosen.seconds(); ++second) {
      const MetaRoi roi = MetaRoiAt(map, second, source.windowing().options());
      Series row(chosen.width());
      for (const size_t cell : roi.members) row[cell] = 1;
      if (!roi.members.empty()) chosen.Set(second, row);
    }
    return chosen;
  });
}

Matrix BuiltInFeatures(const Recording& recording, const std::string& method,
                       const Options& options) {
  return FeatureMatrix(recording, options, [&](FeatureSource& source) {
    const Method& found = MethodWithFeatures(method);
    if (const std::string lacks = found.lacks(recording.trace()); !lacks.empty())
      Fail("the trace has {}, which {} needs", lacks, method);
    return found.extract(source);
  });
}

std::vector<std::string> FeatureNames(const std::string& method) {
  return Serve({}, [&] { return MethodWithFeatures(method).feature_names; });
}

std::vector<CommandOption> RecordingSettings() { return SettingsOfJob<LoadJob>(); }
std::vector<CommandOption> FeatureSettings() { return SettingsOfJob<FeatureJob>(); }

}  // namespace smartphox
