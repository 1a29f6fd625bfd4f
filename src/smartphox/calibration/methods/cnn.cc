// Hoffman 2022: three convolutions and two linear layers on 90 frames of R, G and B.
#include <dlib/dnn/core.h>
#include <dlib/dnn/input.h>
#include <dlib/dnn/layers.h>
#include <dlib/dnn/solvers.h>
#include <dlib/dnn/visitors.h>

#include <algorithm>
#include <mutex>

#include "smartphox/calibration/blas.h"
#include "smartphox/calibration/method.h"
#include "smartphox/core/caller.h"
#include "smartphox/core/log.h"
#include "smartphox/core/random.h"
#include "smartphox/io/files/json.h"

namespace smartphox {
namespace {

constexpr long kFrames = 90;
constexpr size_t kInputs = 3 * kFrames;
constexpr size_t kBatch = 32;
constexpr double kLearningRate = 1e-5;
constexpr double kWeightDecay = 0.1;  // For a loss in squared percent.

template <long Filters, long Rows, long Columns, int Stride, typename Below>
using Convolution =
    dlib::relu<dlib::add_layer<dlib::con_<Filters, Rows, Columns, 1, Stride, 0, 0>, Below>>;
using Network = dlib::fc<
    1,
    dlib::relu<dlib::fc<
        32, Convolution<32, 1, 5, 2,
                        Convolution<16, 1, 5, 2,
                                    Convolution<8, 3, 3, 1, dlib::input<dlib::matrix<float>>>>>>>>;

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

class Cnn : public Estimator {
 public:
  explicit Cnn(Scaling scaling) : scaling_(std::move(scaling)) {
    const BlasTurn turn;
    const std::vector<dlib::matrix<float>> blank(1, dlib::zeros_matrix<float>(3, kFrames));
    network_.to_tensor(blank.begin(), blank.end(), input_);
    network_.forward(input_);  // This gives the layers their sizes.
  }

  double Estimate(SeriesView features) const override {
    const std::lock_guard lock(mutex_);
    const BlasTurn turn;
    const Sample sample{features};
    const double output = Familiarity(scaling_, features) * Forward({&sample, 1}).host()[0];
    return std::clamp(scaling_.means[3] + scaling_.deviations[3] * output, scaling_.lowest[3],
                      scaling_.highest[3]);
  }

  Json Parameters() const override {
    Json json = {{"means", scaling_.means}, {"deviations", scaling_.deviations}};
    if (std::isfinite(scaling_.lowest[0])) {
      json["lowest"] = scaling_.lowest;
      json["highest"] = scaling_.highest;
    }
    json["weights"] = Weights();
    return json;
  }

  Series Weights() const {
    Series weights;
    dlib::visit_layer_parameters(network_, [&](size_t, dlib::tensor& layer) {
      weights.insert(weights.end(), layer.begin(), layer.end());
    });
    return weights;
  }

  void SetWeights(const Series& weights) {
    auto next = weights.begin();
    dlib::visit_layer_parameters(network_, [&](size_t, dlib::tensor& layer) {
      for (float& weight : layer) weight = static_cast<float>(*next++);
    });
  }

  // Uniform within 1 / sqrt(inputs of a unit). dlib's own draws cannot be seeded.
  void Initialise(Random& random) {
    const Series units = {1, 32, 32, 16, 8};  // From the top.
    auto count = units.begin();
    dlib::visit_layer_parameters(network_, [&](size_t, dlib::tensor& layer) {
      if (layer.size() == 0) return;
      const double bound = 1 / std::sqrt(layer.size() / *count++ - 1);
      for (float& weight : layer) weight = static_cast<float>(random.Uniform(-bound, bound));
    });
  }

  void Step(std::span<const Sample> batch, std::vector<dlib::adam>& solvers, double learning_rate) {
    const BlasTurn turn;
    const dlib::tensor& output = Forward(batch);
    dlib::resizable_tensor gradient;
    gradient.copy_size(output);
    for (size_t i = 0; i < batch.size(); ++i) {
      const double target = (batch[i].spo2 - scaling_.means[3]) / scaling_.deviations[3];
      gradient.host()[i] = static_cast<float>(2 * (output.host()[i] - target) / batch.size());
    }
    network_.back_propagate_error(input_, gradient);
    network_.update_parameters(dlib::make_sstack(solvers), learning_rate);
  }

 private:
  const dlib::tensor& Forward(std::span<const Sample> batch) const {
    input_.set_size(std::ssize(batch), 1, 3, kFrames);
    float* value = input_.host();
    for (const Sample& sample : batch) {
      for (size_t c = 0; c < 3; ++c) {
        // As a change of exposure would, which keeps the pulse's depth.
        const SeriesView frames = ChannelOf(sample.features, c);
        const double level = Mean(frames);
        const double gain =
            level > 0 ? std::clamp(level, scaling_.lowest[c], scaling_.highest[c]) / level : 1;
        for (const double frame : frames)
          *value++ =
              static_cast<float>((gain * frame - scaling_.means[c]) / scaling_.deviations[c]);
      }
    }
    return network_.forward(input_);
  }

  Scaling scaling_;
  // dlib keeps a pass's results inside the network.
  mutable std::mutex mutex_;
  mutable Network network_;
  mutable dlib::resizable_tensor input_;
};

// Keeps the epoch that does best on the validation subject, or the last if there is none.
EstimatorPointer Fit(const Samples& training, const Samples& validation,
                     const FitOptions& options) {
  const Scaling scaling = FitScaling(training);
  auto cnn = std::make_shared<Cnn>(scaling);
  Random random(options.curve.seed);
  cnn->Initialise(random);
  const auto decay =
      static_cast<float>(kWeightDecay / Square(std::max(scaling.deviations[3], 1.0)));
  std::vector<dlib::adam> solvers(Network::num_computational_layers,
                                  dlib::adam(decay, 0.9F, 0.999F));
  Samples shuffled = training;
  Series best_weights;
  double least_error = HUGE_VAL;
  Progress progress("training the CNN", options.epochs);
  for (int epoch = 0; epoch < options.epochs; ++epoch, progress.Advance()) {
    random.Shuffle(shuffled);
    const double rate = 3 * epoch < 2 * options.epochs ? kLearningRate : kLearningRate / 10;
    for (size_t begin = 0; begin < shuffled.size(); begin += kBatch) {
      ThrowIfCancelled();
      cnn->Step(std::span(shuffled).subspan(begin, std::min(kBatch, shuffled.size() - begin)),
                solvers, rate);
    }
    double error = 0;
    for (const Sample& sample : validation)
      error += std::abs(cnn->Estimate(sample.features) - sample.spo2);
    if (error > least_error) continue;
    least_error = error;
    best_weights = cnn->Weights();
  }
  cnn->SetWeights(best_weights);
  return cnn;
}

EstimatorPointer Load(const Json& json) {
  Scaling scaling{NumberList(json.at("means"), 4), NumberList(json.at("deviations"), 4)};
  if (json.contains("lowest")) {
    scaling.lowest = NumberList(json.at("lowest"), 4);
    scaling.highest = NumberList(json.at("highest"), 4);
  }
  for (size_t i = 0; i < 4; ++i) {
    if (scaling.lowest[i] > scaling.highest[i]) Fail("is damaged: 'lowest' is above 'highest'");
  }
  auto cnn = std::make_shared<Cnn>(scaling);
  cnn->SetWeights(NumberList(json.at("weights"), cnn->Weights().size()));
  return cnn;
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
           {Paper::kHoffman2022}},
      .feature_count = kInputs,
      .slow = true,
      .extract = Frames,
      .fit = Fit,
      .load = Load,
      .feature_names = FrameNames()};
}

}  // namespace smartphox
