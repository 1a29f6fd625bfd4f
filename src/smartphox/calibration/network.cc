#include "smartphox/calibration/network.h"

#include <algorithm>
#include <numeric>

namespace smartphox {
namespace {

// A dense layer is a convolution as wide as its input.
struct NetworkLayer {
  size_t channels, length, units, width, stride;

  size_t Taps() const { return channels * width; }
  size_t Outputs() const { return (length - width) / stride + 1; }
  size_t Size() const { return units * (Taps() + 1); }
  // Of a weight, where the tap after the last is the bias.
  size_t Place(size_t unit, size_t tap) const {
    return width == length || tap == Taps() ? tap * units + unit : unit * Taps() + tap;
  }
  size_t Input(size_t tap) const { return tap / width * length + tap % width; }
};

constexpr std::array<NetworkLayer, 5> kLayers = {{{3, Network::kFrames, 8, 3, 1},
                                                  {8, 88, 16, 5, 2},
                                                  {16, 42, 32, 5, 2},
                                                  {32, 19, 32, 19, 1},
                                                  {32, 1, 1, 1, 1}}};

size_t FirstWeight(size_t layer) {
  size_t first = 0;
  while (++layer < kLayers.size()) first += kLayers[layer].Size();
  return first;
}

Network::Signal Convolve(const NetworkLayer& layer, const float* weights,
                         const Network::Signal& input, float least) {
  Network::Signal output(layer.units * layer.Outputs());
  const size_t step = layer.Place(0, 1);
  for (size_t i = 0; i < output.size(); ++i) {
    const size_t unit = i / layer.Outputs();
    const float* weight = weights + layer.Place(unit, 0);
    const Network::Lanes* row = &input[i % layer.Outputs() * layer.stride];
    Network::Lanes sum{};
    for (size_t channel = 0; channel < layer.channels; ++channel, row += layer.length) {
      for (size_t k = 0; k < layer.width; ++k) {
        const float factor = weight[(channel * layer.width + k) * step];
        for (size_t lane = 0; lane < sum.size(); ++lane) sum[lane] += factor * row[k][lane];
      }
    }
    const float bias = weights[layer.Place(unit, layer.Taps())];
    for (size_t lane = 0; lane < sum.size(); ++lane)
      output[i][lane] = std::max(least, sum[lane] + bias);
  }
  return output;
}

// From the error's gradient at a layer's output, that of its weights, and that at the output of
// the layer below, whose rectifier gave `input`.
Network::Signal BackPropagate(const NetworkLayer& layer, const float* weights, float decay,
                              const Network::Signal& input, const Network::Signal& above,
                              float* gradients) {
  Network::Signal below(input.size());
  const size_t outputs = layer.Outputs();
  for (size_t unit = 0; unit < layer.units; ++unit) {
    float& bias = gradients[layer.Place(unit, layer.Taps())] = 0;
    for (size_t t = 0; t < outputs; ++t)
      bias += std::reduce(above[unit * outputs + t].begin(), above[unit * outputs + t].end());
    for (size_t tap = 0; tap < layer.Taps(); ++tap) {
      const float weight = weights[layer.Place(unit, tap)];
      Network::Lanes sum{};
      for (size_t t = 0, at = layer.Input(tap); t < outputs; ++t, at += layer.stride) {
        const float* __restrict error = above[unit * outputs + t].data();
        const float* __restrict seen = input[at].data();
        float* __restrict blame = below[at].data();
        for (size_t lane = 0; lane < sum.size(); ++lane) {
          sum[lane] += error[lane] * seen[lane];
          blame[lane] += error[lane] * weight;
        }
      }
      gradients[layer.Place(unit, tap)] = std::reduce(sum.begin(), sum.end()) + decay * weight;
    }
  }
  for (size_t i = 0; i < below.size(); ++i) {
    for (size_t lane = 0; lane < Network::kBatch; ++lane)
      below[i][lane] *= input[i][lane] > 0 ? 1 : 0;
  }
  return below;
}

}  // namespace

size_t Network::WeightCount() { return FirstWeight(0) + kLayers[0].Size(); }

Network::Network(std::vector<float> weights) : weights_(std::move(weights)) {}

Network::Network(Random& random) {
  for (auto layer = kLayers.rbegin(); layer != kLayers.rend(); ++layer) {
    const double bound = 1 / std::sqrt(layer->Taps());
    for (size_t i = 0; i < layer->Size(); ++i)
      weights_.push_back(static_cast<float>(random.Uniform(-bound, bound)));
  }
}

std::vector<Network::Signal> Network::Forward(Signal input) const {
  std::vector<Signal> signals;
  signals.push_back(std::move(input));
  for (size_t k = 0; k < kLayers.size(); ++k) {
    signals.push_back(Convolve(kLayers[k], &weights_[FirstWeight(k)], signals.back(),
                               k + 1 < kLayers.size() ? 0 : -HUGE_VALF));
  }
  return signals;
}

Network::Lanes Network::Predict(Signal input) const { return Forward(std::move(input)).back()[0]; }

void Network::Train(Signal input, const Lanes& targets, size_t count, float learning_rate,
                    float weight_decay) {
  const std::vector<Signal> signals = Forward(std::move(input));
  Signal error(1);
  for (size_t lane = 0; lane < count; ++lane)
    error[0][lane] = 2 * (signals.back()[0][lane] - targets[lane]) / static_cast<float>(count);
  std::vector<float> gradients(weights_.size());
  for (size_t k = kLayers.size(); k-- > 0;) {
    error = BackPropagate(kLayers[k], &weights_[FirstWeight(k)], weight_decay, signals[k], error,
                          &gradients[FirstWeight(k)]);
  }
  constexpr float kMeanKept = 0.9F;
  constexpr float kSquareKept = 0.999F;
  means_.resize(weights_.size());
  squares_.resize(weights_.size());
  ++steps_;
  const auto rate =
      static_cast<float>(learning_rate * std::sqrt(1 - std::pow(kSquareKept, steps_)) /
                         (1 - std::pow(kMeanKept, steps_)));
  for (size_t i = 0; i < weights_.size(); ++i) {
    means_[i] = kMeanKept * means_[i] + (1 - kMeanKept) * gradients[i];
    squares_[i] = kSquareKept * squares_[i] + (1 - kSquareKept) * gradients[i] * gradients[i];
    weights_[i] -= rate * means_[i] / (std::sqrt(squares_[i]) + 1e-8F);
  }
}

}  // namespace smartphox
