// Hoffman 2022: three convolutions and two linear layers on 90 frames of R, G and B.
#include <algorithm>

#include "smartphox/calibration/method.h"
#include "smartphox/calibration/network.h"
#include "smartphox/core/log.h"
#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

constexpr size_t kFrames = Network::kFrames;
constexpr size_t kInputs = 3 * kFrames;
constexpr float kLearningRate = 1e-5F;
constexpr double kWeightDecay = 0.1;  // For a loss in squared percent.

// The means and standard deviations of R, G, B and SpO2 among the training subjects.
struct Scaling {
  Series means = Series(4);
  Series deviations = Series(4);
  // And their ranges. Past its training a network of rectifiers goes on in a straight line whose
  // slope is an accident of the seed, so levels and estimates are held within these.
  Series lowest = Series(4, -HUGE_VAL);
  Series highest = Series(4, HUGE_VAL);
};

SeriesView ChannelOf(SeriesView features, size_t channel) {
  return features.subspan(channel * kFrames, kFrames);
}

Scaling FitScaling(const Samples& samples) {
  Scaling scaling;
  for (size_t i = 0; i < 4; ++i) {
    Series values;
    for (const Sample& sample : samples)
      values.push_back(i < 3 ? Mean(ChannelOf(sample.features, i)) : sample.spo2);
    const double stray = i < 3 ? 0.01 : 0;  // A slip of the finger must not set the range.
    scaling.lowest[i] = Quantile(values, stray);
    scaling.highest[i] = Quantile(values, 1 - stray);
    scaling.means[i] = Mean(values);
    scaling.deviations[i] = std::max(PopulationSd(values), 1e-3);
  }
  return scaling;
}

// 1 within the training's levels, and falling like a normal curve with the distance from them. Far
// from its training the network knows nothing, and its estimate becomes the training mean.
double Familiarity(const Scaling& scaling, SeriesView features) {
  double squares = 0;
  for (size_t c = 0; c < 3; ++c) {
    const double level = Mean(ChannelOf(features, c));
    squares += Square((level - std::clamp(level, scaling.lowest[c], scaling.highest[c])) /
                      scaling.deviations[c]);
  }
  return std::exp(-squares / 2);
}

// Of up to a batch of rows.
Network::Signal InputOf(const Scaling& scaling, std::span<const SeriesView> rows) {
  Network::Signal input(kInputs);
  for (size_t lane = 0; lane < rows.size(); ++lane) {
    for (size_t c = 0; c < 3; ++c) {
      // As a change of exposure would, which keeps the pulse's depth.
      const SeriesView frames = ChannelOf(rows[lane], c);
      const double level = Mean(frames);
      const double gain =
          level > 0 ? std::clamp(level, scaling.lowest[c], scaling.highest[c]) / level : 1;
      for (size_t i = 0; i < kFrames; ++i) {
        input[c * kFrames + i][lane] =
            static_cast<float>((gain * frames[i] - scaling.means[c]) / scaling.deviations[c]);
      }
    }
  }
  return input;
}

class Cnn : public Estimator {
 public:
  Cnn(Scaling scaling, Network network)
      : scaling_(std::move(scaling)), network_(std::move(network)) {}

  double Estimate(SeriesView features) const override { return EstimateAll({features})[0]; }

  Series EstimateAll(const std::vector<SeriesView>& rows) const override {
    Series estimates;
    for (size_t first = 0; first < rows.size(); first += Network::kBatch) {
      const auto batch =
          std::span(rows).subspan(first, std::min(Network::kBatch, rows.size() - first));
      const Network::Lanes outputs = network_.Predict(InputOf(scaling_, batch));
      for (size_t lane = 0; lane < batch.size(); ++lane) {
        const double output = Familiarity(scaling_, batch[lane]) * outputs[lane];
        estimates.push_back(std::clamp(scaling_.means[3] + scaling_.deviations[3] * output,
                                       scaling_.lowest[3], scaling_.highest[3]));
      }
    }
    return estimates;
  }

  Json Parameters() const override {
    Json json = {{"means", scaling_.means}, {"deviations", scaling_.deviations}};
    if (std::isfinite(scaling_.lowest[0])) {
      json["lowest"] = scaling_.lowest;
      json["highest"] = scaling_.highest;
    }
    json["weights"] = Series(network_.weights().begin(), network_.weights().end());
    return json;
  }

 private:
  Scaling scaling_;
  Network network_;
};

// Keeps the epoch that does best on the validation subject, or the last if there is none.
EstimatorPointer FitCnn(const Samples& training, const Samples& validation,
                        const FitOptions& options) {
  const Scaling scaling = FitScaling(training);
  Random random(options.curve.seed);
  Network network(random);
  const auto decay =
      static_cast<float>(kWeightDecay / Square(std::max(scaling.deviations[3], 1.0)));
  std::vector<SeriesView> held_out;
  for (const Sample& sample : validation) held_out.push_back(sample.features);
  Samples shuffled = training;
  EstimatorPointer best;
  double least_error = HUGE_VAL;
  Progress progress("training the CNN", options.epochs);
  for (int epoch = 0; epoch < options.epochs; ++epoch, progress.Advance()) {
    random.Shuffle(shuffled);
    const float rate = 3 * epoch < 2 * options.epochs ? kLearningRate : kLearningRate / 10;
    for (size_t first = 0; first < shuffled.size(); first += Network::kBatch) {
      ThrowIfCancelled();
      std::vector<SeriesView> rows;
      Network::Lanes targets{};
      for (size_t i = first; i < std::min(first + Network::kBatch, shuffled.size()); ++i) {
        rows.push_back(shuffled[i].features);
        targets[i - first] =
            static_cast<float>((shuffled[i].spo2 - scaling.means[3]) / scaling.deviations[3]);
      }
      network.Train(InputOf(scaling, rows), targets, rows.size(), rate, decay);
    }
    const auto cnn = std::make_shared<Cnn>(scaling, Network(network.weights()));
    const Series estimates = cnn->EstimateAll(held_out);
    double error = 0;
    for (size_t i = 0; i < estimates.size(); ++i)
      error += std::abs(estimates[i] - validation[i].spo2);
    if (error > least_error) continue;
    least_error = error;
    best = cnn;
  }
  return best;
}

EstimatorPointer LoadCnn(const Json& json) {
  Scaling scaling{NumberList(json.at("means"), 4), NumberList(json.at("deviations"), 4)};
  if (json.contains("lowest")) {
    scaling.lowest = NumberList(json.at("lowest"), 4);
    scaling.highest = NumberList(json.at("highest"), 4);
  }
  for (size_t i = 0; i < 4; ++i) {
    if (scaling.lowest[i] > scaling.highest[i]) Fail("is damaged: 'lowest' is above 'highest'");
  }
  const Series weights = NumberList(json.at("weights"), Network::WeightCount());
  return std::make_shared<Cnn>(scaling,
                               Network(std::vector<float>(weights.begin(), weights.end())));
}

Features Frames(FeatureSource& source) {
  const Windowing& windowing = source.windowing();
  const std::array levels = {windowing.Levels({}, kRed), windowing.Levels({}, kGreen),
                             windowing.Levels({}, kBlue)};
  Features features = windowing.StartForFrame(kInputs, {kRed, kGreen});
  for (const size_t second : windowing.usable()) {
    Series row;
    for (const Series& level : levels) {
      const SeriesView window = windowing.Window(level, second, kFrames / kFeatureRateHz);
      row.insert(row.end(), window.begin(), window.end());
    }
    if (row.size() == kInputs)
      features.Set(second, row);
    else
      features.Decline(second, kTooNearTheEnd);
  }
  return features;
}

std::vector<std::string> FrameNames() {
  std::vector<std::string> names;
  for (const char* channel : kChannelNames) {
    for (size_t frame = 0; frame < kFrames; ++frame)
      names.push_back(fmt::format("{} of frame {}", channel, frame));
  }
  return names;
}

}  // namespace

Method CnnMethod() {
  return {
      .name = "cnn",
      .about =
          {"a convolutional network on 90 frames of colour means, stopped early on a validation "
           "subject (Hoffman 2022)",
           {"hoffman2022"}},
      .feature_count = kInputs,
      .slow = true,
      .reads_levels = true,
      .extract = Frames,
      .fit = FitCnn,
      .load = LoadCnn,
      .feature_names = FrameNames()};
}

}  // namespace smartphox
