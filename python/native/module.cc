// The public C++ interface, as it is. The package around this module makes it Python's.
#include <pybind11/stl.h>

#include <variant>

#include "call.h"
#include "numbers.h"
#include "smartphox/smartphox.h"

namespace smartphox::python {
namespace {

using namespace py::literals;
using Source = std::variant<std::string, std::shared_ptr<Recording>>;  // A path or a trace.

// Runs work(options) for the host.
template <typename Work>
auto RunWith(py::handle host, const Work& work) {
  const auto call = std::make_shared<Call>(host);
  const Options options{host.attr("settings").cast<Settings>(), call->MakeMonitor()};
  return call->Run([=] { return work(options); });
}

py::cpp_function Drawer(const std::function<std::string()>& html) {
  return {[html](py::handle host) {
    return Text(RunWith(host, [html](const Options&) { return html(); }));
  }};
}

py::cpp_function Saver(const std::function<void(const std::filesystem::path&)>& save) {
  return {[save](const std::string& path) { save(path); },
          py::call_guard<py::gil_scoped_release>()};
}

py::tuple FromMatrix(Matrix matrix) {
  return py::make_tuple(Numbers::Owning(std::move(matrix.values)), matrix.rows, matrix.columns);
}

py::dict FromReadings(Readings readings) {
  return py::dict("t"_a = Numbers::Owning(std::move(readings.t)),
                  "spo2"_a = Numbers::Owning(std::move(readings.spo2)),
                  "pulse"_a = Numbers::Owning(std::move(readings.pulse)),
                  "breathing"_a = Numbers::Owning(std::move(readings.breathing)),
                  "json"_a = Text(readings.json));
}

py::dict MeasureSource(py::handle host, const Source& source) {
  Measurement found = RunWith(host, [source](const Options& given) {
    const MeasureOptions options{.settings = given.settings, .monitor = given.monitor};
    return source.index() == 0 ? Measure(std::get<0>(source), options)
                               : MeasureRecording(*std::get<1>(source), options);
  });
  return py::dict("json"_a = Text(found.json), "text"_a = Text(found.text),
                  "html"_a = Drawer(found.html), "spo2_doubts"_a = found.spo2_doubts,
                  "beats_s"_a = Numbers::Owning(std::move(found.beats_s)),
                  "heart_rate_by_second"_a = Numbers::Owning(std::move(found.heart_rate_by_second)),
                  "unreliable_by_second"_a = found.unreliable_by_second,
                  "spo2_by_second"_a = Numbers::Owning(std::move(found.spo2_by_second)));
}

// The host keeps the user's functions, by name, and the fitted estimators, by number.
CustomMethod HostedMethod(const std::shared_ptr<Call>& call, const std::string& name) {
  const auto features = [call, name](const Recording& recording) {
    Matrix matrix;
    call->Ask([&](py::handle host) {
      const py::tuple found = host.attr("features")(name, std::make_shared<Recording>(recording));
      matrix = {found[1].cast<size_t>(), found[2].cast<size_t>(), ToVector<double>(found[0])};
    });
    return matrix;
  };
  const auto fit = [call, name](const Matrix& rows, const std::vector<double>& spo2,
                                const std::vector<size_t>& subjects) {
    size_t number = 0;
    call->Ask([&](py::handle host) {
      number =
          host.attr("fit")(name, FromMatrix(rows), Numbers::Owning(spo2), Numbers::Owning(subjects))
              .cast<size_t>();
    });
    const std::shared_ptr<void> in_use(nullptr, [call, number](void*) {
      call->Post([number](py::handle host) { host.attr("forget")(number); });
    });
    return [call, number, in_use](const Matrix& asked) {
      std::vector<double> estimates;
      call->Ask([&](py::handle host) {
        estimates = ToVector<double>(host.attr("predict")(number, FromMatrix(asked)));
      });
      return estimates;
    };
  };
  return {name, features, fit};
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
                           "upper"_a = Numbers::Owning(std::move(one.upper)), "fold"_a = one.fold));
  }
  return blocks;
}

py::dict EvaluateStudy(py::handle host, const std::string& study,
                       const std::vector<std::string>& custom_names) {
  const auto call = std::make_shared<Call>(host);
  EvaluateOptions options{host.attr("settings").cast<Settings>(), call->MakeMonitor()};
  for (const std::string& name : custom_names)
    options.custom_methods.push_back(HostedMethod(call, name));
  const Report report = call->Run([study, options] { return Evaluate(study, options); });
  return py::dict("json"_a = Text(report.json), "text"_a = Text(report.text),
                  "html"_a = Drawer(report.html), "save"_a = Saver(report.save),
                  "predictions"_a = py::cpp_function(
                      [list = report.predictions] { return FromPredictions(list()); }));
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
  module.def("version", &Version);
  module.def("measure", &MeasureSource);
  module.def("evaluate", &EvaluateStudy);
  module.def("calibrate", [](py::handle host, const std::string& study) {
    const FittedModel model =
        RunWith(host, [study](const Options& options) { return Calibrate(study, options); });
    return py::dict("json"_a = Text(model.json), "text"_a = Text(model.text),
                    "save"_a = Saver(model.save));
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
