// The public C++ interface, as it is. The package around this module makes it Python's.
#include <pybind11/stl.h>

#include <variant>

#include "call.h"
#include "hosted.h"
#include "numbers.h"
#include "smartphox/smartphox.h"

namespace smartphox::python {
namespace {

using namespace py::literals;
using Source = std::variant<std::string, std::shared_ptr<Recording>>;  // A path or a trace.

Options OptionsOf(const SharedCall& call, py::handle host) {
  return {host.attr("settings").cast<Settings>(), call->MakeMonitor()};
}

// Runs work(options) for the host.
template <typename Work>
auto RunWith(py::handle host, const Work& work) {
  const auto call = std::make_shared<Call>(host);
  return call->Run([work, options = OptionsOf(call, host)] { return work(options); });
}

void Perform(py::handle host, const std::function<void()>& work) {
  std::make_shared<Call>(host)->Await(work);
}

py::cpp_function Drawer(const std::function<std::string()>& html) {
  return {[html](py::handle host) {
    return Text(RunWith(host, [html](const Options&) { return html(); }));
  }};
}

py::cpp_function Saver(const std::function<void(const std::filesystem::path&)>& save) {
  return {[save](py::handle host, const std::string& path) { Perform(host, [=] { save(path); }); }};
}

py::cpp_function FileLister(const std::function<ReportFiles()>& files) {
  return {[files](py::handle host) {
    const ReportFiles made = RunWith(host, [files](const Options&) { return files(); });
    py::dict contents;
    for (const auto& [name, content] : made.contents)
      contents[py::bytes(name)] = py::bytes(content);
    return contents;
  }};
}

py::dict FromReadings(Readings readings) {
  return py::dict("t"_a = Numbers::Owning(std::move(readings.t)),
                  "spo2"_a = Numbers::Owning(std::move(readings.spo2)),
                  "pulse"_a = Numbers::Owning(std::move(readings.pulse)),
                  "breathing"_a = Numbers::Owning(std::move(readings.breathing)),
                  "json"_a = Text(readings.json));
}

py::dict MeasureSource(py::handle host, const Source& source) {
  const auto call = std::make_shared<Call>(host);
  const Options given = OptionsOf(call, host);
  const MeasureOptions options{.settings = given.settings,
                               .monitor = given.monitor,
                               .custom_model = HostedModel(call, host)};
  Measurement found = call->Run([source, options] {
    return source.index() == 0 ? Measure(std::get<0>(source), options)
                               : MeasureRecording(*std::get<1>(source), options);
  });
  return py::dict("json"_a = Text(found.json), "text"_a = Text(found.text),
                  "html"_a = Drawer(found.html), "spo2_doubts"_a = found.spo2_doubts,
                  "rmssd_ms"_a = found.rmssd_ms, "sdnn_ms"_a = found.sdnn_ms,
                  "beats_s"_a = Numbers::Owning(std::move(found.beats_s)),
                  "heart_rate_by_second"_a = Numbers::Owning(std::move(found.heart_rate_by_second)),
                  "unreliable_by_second"_a = found.unreliable_by_second,
                  "spo2_by_second"_a = Numbers::Owning(std::move(found.spo2_by_second)));
}

py::list FromPredictions(std::vector<Predictions> all) {
  py::list blocks;
  for (Predictions& one : all) {
    blocks.append(py::dict("method"_a = one.method, "quantity"_a = one.quantity,
                           "subject"_a = one.subject, "recording"_a = one.recording,
                           "t"_a = Numbers::Owning(std::move(one.t)),
                           "reference"_a = Numbers::Owning(std::move(one.reference)),
                           "estimate"_a = Numbers::Owning(std::move(one.estimate)),
                           "lower"_a = Numbers::Owning(std::move(one.lower)),
                           "upper"_a = Numbers::Owning(std::move(one.upper)), "fold"_a = one.fold,
                           "unreliable"_a = one.unreliable));
  }
  return blocks;
}

py::dict EvaluateStudy(py::handle host, const std::string& study) {
  const auto call = std::make_shared<Call>(host);
  const Options given = OptionsOf(call, host);
  const EvaluateOptions options{given.settings, given.monitor, HostedMethods(call, host),
                                HostedVitalMethods(call, host), HostedModel(call, host)};
  const Report report = call->Run([study, options] { return Evaluate(study, options); });
  std::map<std::string, std::map<std::string, size_t>> estimators;
  for (const auto& [method, folds] : report.predictors) {
    for (const auto& [fold, predictor] : folds) estimators[method][fold] = NumberOf(predictor);
  }
  return py::dict("json"_a = Text(report.json), "text"_a = Text(report.text),
                  "html"_a = Drawer(report.html), "save"_a = Saver(report.save),
                  "files"_a = FileLister(report.files), "estimators"_a = estimators,
                  "predictions"_a = py::cpp_function(
                      [list = report.predictions] { return FromPredictions(list()); }));
}

py::dict CalibrateStudy(py::handle host, const std::string& study) {
  const auto call = std::make_shared<Call>(host);
  const Options options = OptionsOf(call, host);
  const std::vector<CustomMethod> own = HostedMethods(call, host);
  if (own.empty()) {
    const FittedModel model = call->Run([=] { return Calibrate(study, options); });
    return py::dict("json"_a = Text(model.json), "text"_a = Text(model.text),
                    "save"_a = Saver(model.save));
  }
  const CustomModel model = call->Run([=] { return CalibrateCustom(study, own[0], options); });
  return py::dict("json"_a = Text(model.json), "text"_a = Text(model.text),
                  "estimator"_a = NumberOf(model.predict));
}

// `features` is a built-in method's name, or the host's number for the user's function.
py::dict TabulateStudy(py::handle host, const std::string& study,
                       const std::variant<size_t, std::string>& features) {
  const auto call = std::make_shared<Call>(host);
  FeatureTable table = call->Run([=, options = OptionsOf(call, host)] {
    return features.index() == 0
               ? Tabulate(study, HostedFeatures(call, std::get<0>(features)), options)
               : TabulateBuiltIn(study, std::get<1>(features), options);
  });
  return py::dict("X"_a = FromMatrix(std::move(table.features)), "columns"_a = table.columns,
                  "y"_a = Numbers::Owning(std::move(table.spo2)), "groups"_a = table.subject,
                  "recording"_a = table.recording, "t"_a = Numbers::Owning(std::move(table.t)));
}

// Of each kind of call: its options' keys, groups and meanings.
py::dict DescribeOptions() {
  py::dict all;
  for (const auto& [call, options] :
       std::map<std::string, std::vector<CommandOption>>{{"align", AlignCommand().options},
                                                         {"calibrate", CalibrateCommand().options},
                                                         {"evaluate", EvalCommand().options},
                                                         {"measure", MeasureCommand().options},
                                                         {"plan", PlanCommand().options},
                                                         {"load", RecordingSettings()},
                                                         {"features", FeatureSettings()},
                                                         {"dataset", StudySettings()}}) {
    py::list described;
    for (const CommandOption& option : options) {
      const bool is_switch = option.kind == CommandOption::Kind::kSwitch;
      if (option.name.starts_with('-'))
        described.append(py::make_tuple(option.key, is_switch ? "True" : option.type, option.group,
                                        option.help));
    }
    all[Text(call)] = described;
  }
  return all;
}

void AddRecording(py::module_& module) {
  using Pointer = std::shared_ptr<Recording>;
  py::class_<Numbers>(module, "Numbers", py::buffer_protocol()).def_buffer(&Numbers::Describe);
  py::class_<Recording, Pointer>(module, "Recording")
      .def(py::init([](const py::buffer& t, const py::buffer& rgb, const py::buffer& cells,
                       int rows, int columns) {
        return Recording(ToVector<double>(t), ToVector<double>(rgb), ToVector<float>(cells), rows,
                         columns);
      }))
      .def("t", [](const Pointer& self) { return Numbers::Within(self, self->t()); })
      .def("rgb", [](const Pointer& self) { return Numbers::Within(self, self->rgb()); })
      .def("cells", [](const Pointer& self) { return Numbers::Within(self, self->cells()); })
      .def("cell_rows", &Recording::cell_rows)
      .def("cell_columns", &Recording::cell_columns)
      .def("seconds", &Recording::seconds);
  module.def("load", [](py::handle host, const std::string& path) {
    return RunWith(host, [path](const Options& options) { return LoadRecording(path, options); });
  });
  module.def("read_log", [](py::handle host, const std::string& path) {
    return FromReadings(
        RunWith(host, [path](const Options& options) { return LoadLog(path, options); }));
  });
  module.def("align", [](py::handle host, const std::string& log, const Source& source) {
    return FromReadings(RunWith(host, [log, source](const Options& options) {
      return (source.index() == 0 ? AlignLog(log, std::get<0>(source), options)
                                  : AlignLog(log, *std::get<1>(source), options))
          .readings;
    }));
  });
  module.def("store", [](py::handle host, const Recording& recording, const std::string& path) {
    Perform(host, [=] { StoreRecording(recording, path); });
  });
  module.def("restore", [](py::handle host, const std::string& path) {
    return RunWith(host, [path](const Options&) { return RestoreRecording(path); });
  });
}

void AddFeatures(py::module_& module) {
  module.def("feature_names", &FeatureNames);
  module.def("meta_roi", [](py::handle host, const Recording& recording) {
    return FromMatrix(RunWith(
        host, [recording](const Options& options) { return MetaRoiCells(recording, options); }));
  });
  module.def("rr_map", [](py::handle host, const Recording& recording) {
    return FromMatrix(RunWith(
        host, [recording](const Options& options) { return RatioMap(recording, options); }));
  });
  module.def("features",
             [](py::handle host, const Recording& recording, const std::string& method) {
               return FromMatrix(RunWith(host, [recording, method](const Options& options) {
                 return BuiltInFeatures(recording, method, options);
               }));
             });
}

void AddError(py::module_& module) {
  static const py::handle kError = PyErr_NewExceptionWithDoc(
      "smartphox.Error", "Bad input or a wrong option. The message names the file and the cause.",
      nullptr, nullptr);
  module.attr("Error") = kError;
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      PyErr_SetObject(kError.ptr(), Text(error.what()).ptr());
    }
  });
}

void AddAll(py::module_& module) {
  AddError(module);
  AddRecording(module);
  AddFeatures(module);
  module.def("options", &DescribeOptions);
  module.def("version", &Version);
  module.def("measure", &MeasureSource);
  module.def("evaluate", &EvaluateStudy);
  module.def("plan", [](py::handle host) {
    const StudyPlan plan = RunWith(host, &PlanStudy);
    return py::dict("json"_a = Text(plan.json), "text"_a = Text(plan.text),
                    "html"_a = Text(plan.html), "schedule"_a = Text(plan.schedule_csv));
  });
  module.def("draft_study", [](py::handle host, const std::string& folder) {
    return Text(
        RunWith(host, [folder](const Options& options) { return DraftStudy(folder, options); }));
  });
  module.def("calibrate", &CalibrateStudy);
  module.def("tabulate", &TabulateStudy);
  module.def("save_model", [](py::handle host, const std::string& json, const std::string& path) {
    Perform(host, [=] { SaveModel(json, path); });
  });
  module.def("save_report", [](py::handle host, const std::map<std::string, std::string>& files,
                               bool synthetic, const std::string& folder) {
    Perform(host, [=] { SaveReport({files, synthetic}, folder); });
  });
  module.def(
      "agreement", [](py::handle host, const py::buffer& references, const py::buffer& estimates,
                      const std::vector<std::string>& subjects) {
        return Text(RunWith(
            host, [x = ToVector<double>(references), y = ToVector<double>(estimates),
                   subjects](const Options&) { return MeasureAgreement(x, y, subjects).json; }));
      });
}

}  // namespace
}  // namespace smartphox::python

PYBIND11_MODULE(_native, module) { smartphox::python::AddAll(module); }
