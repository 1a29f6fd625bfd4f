#pragma once

// Methods of your own. study.h scores and fits them, and measure.h applies the fit.

#include "smartphox/recording.h"

namespace smartphox {

using FeatureFunction = std::function<Matrix(const Recording& recording)>;

// Your own SpO2 method. It goes through the same folds, instants, intervals, controls and audit as
// a built-in one. Both functions may be called from several threads at once.
struct CustomMethod {
  // One SpO2 for each row, or NaN to decline it.
  using Predictor = std::function<std::vector<double>(const Matrix& features)>;

  std::string name;
  // Called once for each recording. It returns a row for each whole second from 0, with the same
  // columns every time. A column that is NaN throughout the study is dropped. A row with any other
  // NaN, or a missing one at the end, is declined.
  FeatureFunction features;
  // Called for each fold with the training subjects alone, and again with fewer of them for the
  // intervals. `subjects` numbers each row's subject, so that an inner search can go by subject.
  std::function<Predictor(const Matrix& features, const std::vector<double>& spo2,
                          const std::vector<std::size_t>& subjects)>
      fit;
  // If there is one, it is told before the first fit which of the features' columns are kept.
  std::function<void(const std::vector<std::size_t>& columns)> columns_kept = {};
  // For the methods paragraph, to follow its name: "a random forest on the three levels".
  std::string description = {};
};

// Your own method, fitted by CalibrateCustom. To apply it in another process, store `json` and what
// `predict` has learnt, and put the three together again.
struct CustomModel {
  std::string json;  // Its training, intervals and kept columns, as in a model's file.
  FeatureFunction features;
  CustomMethod::Predictor predict;
  std::string text = {};  // What smartphox-calibrate prints.
};

// Your own method for a rate. It is scored beside the built-in ones, where there is a pulse.
struct CustomVitalMethod {
  std::string name;
  // A rate per minute for each whole second from 0. NaN, or none at the end, declines a second. It
  // may be called from several threads at once.
  std::function<std::vector<double>(const Recording& recording)> measure;
  std::string quantity = "heart-rate";  // Or "breathing".
  std::string description = {};         // As in CustomMethod.
};

// One of these threw. The message names the recording or the fold, and std::rethrow_if_nested
// gives the exception itself.
class SMARTPHOX_PUBLIC CustomMethodError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace smartphox
