#include "smartphox/evaluation/evaluate_pairs.h"

#include "smartphox/evaluation/pairs_file.h"
#include "smartphox/evaluation/screening.h"

namespace smartphox {

Evaluation EvaluatePairs(const Path& path, const StudyOptions& options) {
  DevicePairs read = ReadPairs(path, options.floor, options.session.log.table);
  Evaluation evaluation{.protocol = Evaluation::Protocol::kPairs,
                        .options = options,
                        .synthetic = read.synthetic,
                        .checksums = {{path.filename().string(), Sha256OfFile(path)}},
                        .pairs = std::move(read.pairs)};
  read.estimates.summary = "the estimates as given";
  read.estimates.boundaries = TuneOnOthers(evaluation.pairs, read.estimates.value);
  evaluation.methods = {std::move(read.estimates)};
  evaluation.baseline = ConstantBaseline(evaluation.pairs).value;
  if (read.without_reference > 0) evaluation.unpaired["no reference"] = read.without_reference;
  if (read.below_floor > 0) evaluation.unpaired["reference below the floor"] = read.below_floor;
  const Series values = Present(evaluation.methods[0].value);
  if (Max(evaluation.pairs.reference) > 100 || Max(values) > 110 || Min(values) <= 0) {
    evaluation.Warn(path.string() +
                    ": has values that cannot be SpO2 in percent, and they were scored as "
                    "they are; leave a missing one empty");
  }
  return evaluation;
}

}  // namespace smartphox
