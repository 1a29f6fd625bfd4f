#include "hosted.h"

#include <pybind11/stl.h>

#include "numbers.h"

namespace smartphox::python {
namespace {

struct HostedPredictor {
  std::vector<double> operator()(const Matrix& rows) const {
    std::vector<double> estimates;
    call->Ask([&](py::handle host) {
      estimates = ToVector<double>(Invoke(host, "predict", number, FromMatrix(rows)));
    });
    return estimates;
  }

  SharedCall call;
  size_t number;
  std::shared_ptr<void> in_use;  // The host forgets the estimator with its last copy.
};

CustomMethod HostedMethod(const SharedCall& call, const std::string& name, size_t method) {
  const auto fit = [call, method](const Matrix& rows, const std::vector<double>& spo2,
                                  const std::vector<size_t>& subjects) {
    size_t number = 0;
    call->Ask([&](py::handle host) {
      number = Invoke(host, "fit", method, FromMatrix(rows), Numbers::Owning(spo2),
                      Numbers::Owning(subjects))
                   .cast<size_t>();
    });
    const auto forget = [call, number](void*) {
      call->Post([number](py::handle host) { Invoke(host, "forget", number); });
    };
    return HostedPredictor{call, number, std::shared_ptr<void>(nullptr, forget)};
  };
  const auto columns_kept = [call, method](const std::vector<size_t>& columns) {
    call->Ask([&](py::handle host) { Invoke(host, "keep_columns", method, columns); });
  };
  return {name, HostedFeatures(call, method), fit, columns_kept};
}

}  // namespace

FeatureFunction HostedFeatures(const SharedCall& call, size_t number) {
  return [call, number](const Recording& recording) {
    Matrix matrix;
    call->Ask([&](py::handle host) {
      const py::tuple found =
          Invoke(host, "features", number, std::make_shared<Recording>(recording));
      matrix = {found[1].cast<size_t>(), found[2].cast<size_t>(), ToVector<double>(found[0])};
    });
    return matrix;
  };
}

std::vector<CustomMethod> HostedMethods(const SharedCall& call, py::handle host) {
  std::vector<CustomMethod> methods;
  for (const std::string& name : host.attr("method_names").cast<std::vector<std::string>>()) {
    methods.push_back(HostedMethod(call, name, methods.size()));
    methods.back().description =
        py::list(host.attr("descriptions"))[methods.size() - 1].cast<std::string>();
  }
  return methods;
}

std::vector<CustomVitalMethod> HostedVitalMethods(const SharedCall& call, py::handle host) {
  std::vector<CustomVitalMethod> methods;
  for (const py::handle method : host.attr("vital_methods")) {
    const auto measure = [call, number = methods.size()](const Recording& recording) {
      std::vector<double> rates;
      call->Ask([&](py::handle asked) {
        rates = ToVector<double>(
            Invoke(asked, "rates", number, std::make_shared<Recording>(recording)));
      });
      return rates;
    };
    methods.push_back({method.attr("name").cast<std::string>(), measure,
                       method.attr("quantity").cast<std::string>(),
                       method.attr("description").cast<std::string>()});
  }
  return methods;
}

std::optional<CustomModel> HostedModel(const SharedCall& call, py::handle host) {
  const py::object model = host.attr("own_model");
  if (model.is_none()) return std::nullopt;
  const auto [json, features, estimator] = model.cast<std::tuple<std::string, size_t, size_t>>();
  return CustomModel{json, HostedFeatures(call, features), HostedPredictor{call, estimator}};
}

size_t NumberOf(const CustomMethod::Predictor& predictor) {
  return predictor.target<HostedPredictor>()->number;
}

}  // namespace smartphox::python
