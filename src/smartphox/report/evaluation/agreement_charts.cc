#include <fmt/format.h>

#include <algorithm>

#include "smartphox/report/evaluation/charts.h"

namespace smartphox {
namespace {

constexpr size_t kMostNamedSubjects = 12;
constexpr int kPanelHeight = 105;

// Each subject's differences against their means.
std::vector<Layer> SubjectClouds(const Pairs& pairs, const Series& estimates) {
  std::vector<Layer> layers;
  const auto instants = pairs.BySubject();
  for (size_t subject = 0; subject < instants.size(); ++subject) {
    Layer cloud{Layer::Kind::kCloud, pairs.subjects[subject], subject + 1};
    for (const size_t i : instants[subject]) {
      if (IsMissing(estimates[i])) continue;
      cloud.x.push_back((estimates[i] + pairs.reference[i]) / 2);
      cloud.y.push_back(estimates[i] - pairs.reference[i]);
    }
    if (!cloud.x.empty()) layers.push_back(std::move(cloud));
  }
  return layers;
}

// With few subjects, each has a name and a mark at their mean.
std::vector<Layer> SubjectLayers(const Pairs& pairs, const Series& estimates,
                                 std::string& caption) {
  std::vector<Layer> layers = SubjectClouds(pairs, estimates);
  const size_t count = Present(estimates).size();
  const size_t subjects = layers.size();
  caption = fmt::format("{} from {}.", Counted(count, "pair"), Counted(subjects, "subject"));
  if (subjects > kMostNamedSubjects) {
    for (Layer& cloud : layers) cloud.name.clear();
    caption += subjects > 56 ? " Symbols differ by subject, and repeat after 56."
                             : " Each subject has a symbol and colour of their own.";
  } else if (subjects > 1 && count > 10 * subjects) {
    for (size_t s = 0; s < subjects; ++s) {
      const Layer& cloud = layers[s];
      const double bias = Mean(cloud.y);
      Layer mean{Layer::Kind::kDots, cloud.name, cloud.colour, {Mean(cloud.x)}, {bias}};
      mean.tips = {fmt::format("{}: bias {}", cloud.name, Fixed(bias, 2))};
      layers.push_back(std::move(mean));
    }
    caption += " A ring marks each subject's mean.";
  }
  return layers;
}

Layer StraightLine(const std::string& name, const Series& x, double intercept, double slope) {
  return {Layer::Kind::kLine,
          name,
          0,
          {Min(x), Max(x)},
          {intercept + slope * Min(x), intercept + slope * Max(x)}};
}

Layer CdfLine(const Pairs& pairs, const std::string& name, size_t colour, const Series& estimates) {
  Series errors = Absolute(Answered(pairs, estimates).error);
  std::sort(errors.begin(), errors.end());
  Layer line{.name = name, .colour = colour};
  for (size_t i = 0; i < errors.size(); ++i) {
    line.x.insert(line.x.end(), 2, errors[i]);
    line.y.insert(line.y.end(), {100.0 * i / errors.size(), 100.0 * (i + 1) / errors.size()});
  }
  return line;
}

// A few wild ratios would squeeze the rest into a corner.
Axis RatioAxis(const CurvePicture& picture) {
  return {"Ratio (middle 99 %)", Quantile(picture.ratios, 0.005), Quantile(picture.ratios, 0.995)};
}

Axis ReferenceAxis(const CurvePicture& picture) {
  return {"Reference SpO2 (%)", Min(picture.references) - 2, Max(picture.references) + 2};
}

// SpO2 against the ratio.
Layer CurveLine(const CurvePicture& picture) {
  const Axis x = RatioAxis(picture);
  const Axis y = ReferenceAxis(picture);
  Layer line{Layer::Kind::kLine, "fit to all subjects", 0};
  for (int step = 0; step < 200; ++step) {
    line.x.push_back(x.low + (x.high - x.low) * step / 199.5);
    const double spo2 = picture.curve(line.x.back());
    line.y.push_back(spo2 >= y.low && spo2 <= y.high ? spo2 : kMissing);
  }
  return line;
}

Chart CurveChart(const std::string& name, const Pairs& pairs, const CurvePicture& picture) {
  Chart chart{"Calibration curve: " + name, RatioAxis(picture), ReferenceAxis(picture)};
  const bool named = pairs.subjects.size() <= kMostNamedSubjects;
  for (const std::string& subject : pairs.subjects)
    chart.layers.push_back({Layer::Kind::kCloud, named ? subject : "", chart.layers.size() + 1});
  chart.layers.push_back({.kind = Layer::Kind::kCloud,
                          .name = "RANSAC's outliers",
                          .colour = 0,
                          .marker = Marker::kCross});
  for (size_t i = 0; i < picture.ratios.size(); ++i) {
    const double tolerance = picture.curve.inlier_percent;
    const bool outlier =
        !IsMissing(tolerance) &&
        !(std::abs(picture.curve(picture.ratios[i]) - picture.references[i]) < tolerance);
    Layer& cloud = outlier ? chart.layers.back() : chart.layers[picture.subjects[i]];
    cloud.x.push_back(picture.ratios[i]);
    cloud.y.push_back(picture.references[i]);
  }
  std::erase_if(chart.layers, [](const Layer& cloud) { return cloud.x.empty(); });
  chart.layers.push_back(CurveLine(picture));
  chart.caption =
      "Symbols differ by subject. The curve is fitted to all subjects for this picture; no score "
      "comes from it.";
  return chart;
}

std::string WithUnit(const char* label, const QuantityScore& score) {
  return fmt::format("{} ({})", label, score.quantity().unit);
}

Chart EmptyCdf(const std::string& title, const QuantityScore& score) {
  return {.title = title,
          .x = {WithUnit("Absolute error", score), 0},
          .y = {"Pairs with at most this error (%)", 0, 100},
          .caption = "The further a curve lies to the upper left, the smaller the errors."};
}

}  // namespace

Chart BlandAltman(const std::string& title, const QuantityScore& score, const MethodScore& method) {
  const Pairs& pairs = score.pairs();
  const Series& estimates = method.run->value;
  const Agreement& agreement = method.agreement();
  const auto rule = [](const char* label, double value, Interval band) {
    return Rule{fmt::format("{} {}", label, Fixed(value, 2)), value, false, band.low, band.high};
  };
  const Interval upper = agreement.intervals.loa_upper;
  const Interval lower = agreement.intervals.loa_lower;
  Chart chart{"Bland-Altman: " + title,
              {WithUnit("Mean of estimate and reference", score)},
              {WithUnit("Estimate minus reference", score)},
              {},
              {rule("upper limit", agreement.loa_upper, upper), rule("bias", agreement.bias, {}),
               rule("lower limit", agreement.loa_lower, lower)}};
  chart.height = 380;
  chart.layers = SubjectLayers(pairs, estimates, chart.caption);
  chart.caption += " Dashed: the bias, and the 95 % limits of agreement for repeated measures.";
  const Answered answered(pairs, estimates);
  if (!IsMissing(upper.high + lower.low)) {
    // The intervals from two or three subjects would squeeze the points into a line.
    const double low = std::min(Min(answered.error), agreement.loa_lower);
    const double high = std::max(Max(answered.error), agreement.loa_upper);
    if (lower.low < low - 0.6 * (high - low)) chart.y.low = low - 0.6 * (high - low);
    if (upper.high > high + 0.6 * (high - low)) chart.y.high = high + 0.6 * (high - low);
    chart.caption +=
        IsMissing(chart.y.low) && IsMissing(chart.y.high)
            ? " Shaded: the limits' 95 % confidence intervals."
            : " Shaded: the limits' 95 % confidence intervals, which reach beyond the chart.";
  }
  Series means;
  for (size_t i = 0; i < answered.error.size(); ++i)
    means.push_back(answered.reference[i] + answered.error[i] / 2);
  const double slope = Pearson(means, answered.error) * SampleSd(answered.error) / SampleSd(means);
  if (means.size() > 2 && std::isfinite(slope)) {
    chart.layers.push_back(
        StraightLine("proportional bias", means, agreement.bias - slope * Mean(means), slope));
    chart.caption +=
        fmt::format(" Solid: the least-squares line of the difference on the mean, with slope {}.",
                    Fixed(slope, 2));
  }
  return chart;
}

NamedCharts AgreementCharts(const QuantityScore& score, const MethodScore& method) {
  const std::string& name = method.name();
  const Agreement& agreement = method.agreement();
  const Answered answered(score.pairs(), method.run->value);
  Chart estimate{"Estimate against reference: " + name,
                 {WithUnit("Reference", score)},
                 {WithUnit("Estimate", score)},
                 {{Layer::Kind::kCloud, "", 1, answered.reference, answered.estimate},
                  StraightLine("equality", answered.reference, 0, 1)}};
  estimate.caption = "Exact estimates would lie on the line.";
  Chart error{"Error against reference: " + name,
              {WithUnit("Reference", score)},
              {WithUnit("Estimate minus reference", score)},
              {{Layer::Kind::kCloud, "", 1, answered.reference, answered.error}},
              {{"", 0}}};
  error.caption = "Points above the dashed line are overestimates.";
  if (!IsMissing(agreement.error_slope)) {
    error.layers.push_back(StraightLine("least-squares line", answered.reference,
                                        agreement.error_intercept, agreement.error_slope));
    error.caption +=
        fmt::format(" The solid line's slope is {}{}; a constant guess has -1.",
                    Shown(agreement.error_slope), ShownInterval(agreement.intervals.error_slope));
  }
  NamedCharts charts = {{"bland-altman", {BlandAltman(name, score, method)}},
                        {"estimate-against-reference", {estimate}},
                        {"error-against-reference", {error}}};
  if (method.run->curve)
    charts.push_back({"calibration-curve", {CurveChart(name, score.pairs(), *method.run->curve)}});
  return charts;
}

NamedCharts BlandAltmanBySubject(const QuantityScore& score, const MethodScore& method) {
  std::vector<Chart> panels = {{.title = "Bland-Altman for each subject: " + method.name(),
                                .x = {WithUnit("Mean of estimate and reference", score)},
                                .y = {WithUnit("Estimate minus reference", score)},
                                .height = kPanelHeight,
                                .caption = "Dashed, and under each name: that subject's bias, and "
                                           "1.96 SD of their errors to either side."}};
  for (Layer& cloud : SubjectClouds(score.pairs(), method.run->value)) {
    if (cloud.y.size() < 3) continue;
    const double bias = Mean(cloud.y);
    const double reach = 1.96 * SampleSd(cloud.y);
    cloud.colour = 1;
    panels.push_back({.title = cloud.name,
                      .layers = {cloud},
                      .rules = {{"", bias - reach}, {"", bias}, {"", bias + reach}},
                      .caption = Fixed(bias, 1) + " \u00b1 " + Fixed(reach, 1)});
  }
  if (panels.size() < 2) return {};
  return {{"agreement-by-subject", panels, 3}};
}

NamedCharts CalibrationBySubject(const QuantityScore& score, const MethodScore& method) {
  if (!method.run->curve) return {};
  const CurvePicture& picture = *method.run->curve;
  Layer line = CurveLine(picture);
  std::swap(line.x, line.y);
  std::map<size_t, Layer> clouds;
  for (size_t i = 0; i < picture.ratios.size(); ++i) {
    Layer& cloud =
        clouds.try_emplace(picture.subjects[i], Layer{Layer::Kind::kCloud}).first->second;
    cloud.x.push_back(picture.references[i]);
    cloud.y.push_back(picture.ratios[i]);
  }
  std::vector<Chart> panels = {
      {.title = "Calibration for each subject: " + method.name(),
       .x = ReferenceAxis(picture),
       .y = RatioAxis(picture),
       .height = kPanelHeight,
       .caption = "One calibration serves everyone only if all points lie along the line. Points "
                  "that lie level mean that the ratio does not move with SpO2."}};
  for (const auto& [subject, cloud] : clouds)
    panels.push_back({.title = score.pairs().subjects[subject], .layers = {cloud, line}});
  return {{"calibration-by-subject", panels, 3}};
}

NamedCharts ErrorCdf(const QuantityScore& score, const MethodScore& method) {
  const Series& values = method.run->value;
  Chart chart = EmptyCdf("Distribution of the error: " + method.name(), score);
  chart.layers = {CdfLine(score.pairs(), method.name(), 1, values)};
  if (!method.run->is_baseline)
    chart.layers.push_back(CdfLine(score.pairs(), "constant baseline", 0,
                                   WhereAnswered(score.controls[0].control.guesses[0], values)));
  return {{"error-cdf", {chart}}};
}

NamedCharts ErrorCdf(const QuantityScore& score) {
  Chart chart = EmptyCdf("Distribution of the error, by method", score);
  for (const MethodScore* method : MethodsToDraw(score, chart.caption)) {
    chart.layers.push_back(CdfLine(score.pairs(), MethodLabel(*method->run),
                                   ColourOf(score, *method), method->run->value));
    // A few wild estimates would squeeze all curves against the axis.
    chart.x.high = std::fmax(chart.x.high, Quantile(chart.layers.back().x, 0.99));
  }
  if (chart.layers.empty()) return {};
  if (!std::ranges::any_of(score.run->methods, &MethodRun::is_baseline))
    chart.layers.push_back(
        CdfLine(score.pairs(), "constant baseline", 0, score.controls[0].control.guesses[0]));
  if (chart.x.high == 0) chart.x.high = kMissing;
  chart.caption += " The largest 1 % of a method's errors may lie beyond the right edge.";
  return {{"error-cdf", {chart}}};
}

}  // namespace smartphox
