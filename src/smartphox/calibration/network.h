#pragma once

#include <array>
#include <vector>

#include "smartphox/core/random.h"

namespace smartphox {

// Hoffman 2022's network: three convolutions along time and two dense layers, with a rectifier
// between them. It is small enough to need no BLAS, whose threads and buffers cost more than it.
class Network {
 public:
  static constexpr size_t kFrames = 90;
  static constexpr size_t kBatch = 32;
  // One value for each window of a batch, which are worked on side by side.
  using Lanes = std::array<float, kBatch>;
  using Signal = std::vector<Lanes>;  // By channel, then by time.

  // As a model file holds them: from the top layer down, each with its biases last.
  static size_t WeightCount();
  explicit Network(std::vector<float> weights);
  // Uniform within 1 / sqrt(inputs of a unit).
  explicit Network(Random& random);

  const std::vector<float>& weights() const { return weights_; }
  Lanes Predict(Signal input) const;
  // One step of Adam (Kingma 2015) on the mean squared error of the first `count` windows.
  void Train(Signal input, const Lanes& targets, size_t count, float learning_rate,
             float weight_decay);

 private:
  std::vector<Signal> Forward(Signal input) const;

  std::vector<float> weights_;
  // Adam's running means of each gradient and of its square.
  std::vector<float> means_;
  std::vector<float> squares_;
  int steps_ = 0;
};

}  // namespace smartphox
