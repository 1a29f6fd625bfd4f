#include "smartphox/statistics.h"

#include "smartphox/commands/boundary.h"
#include "smartphox/commands/finished_run.h"
#include "smartphox/report/evaluation/report.h"

namespace smartphox {

AgreementStatistics MeasureAgreement(const Series& references, const Series& estimates,
                                     const std::vector<std::string>& subjects) {
  return Serve({}, [&] {
    if (estimates.size() != references.size() ||
        (!subjects.empty() && subjects.size() != references.size()))
      Fail("there are {} references, and the estimates and subjects must be as many",
           references.size());
    Pairs pairs;
    Series values;
    std::map<std::string, size_t> numbers;
    for (size_t i = 0; i < references.size(); ++i) {
      if (std::isinf(references[i]) || std::isinf(estimates[i]))
        Fail("the pair at index {} is infinite", i);
      if (IsMissing(references[i])) continue;
      const auto [known, is_new] =
          numbers.emplace(subjects.empty() ? std::to_string(i) : subjects[i], numbers.size());
      if (is_new) {
        pairs.subjects.push_back(known->first);
        pairs.recordings.push_back({"", known->second});
      }
      pairs.Add(known->second, kMissing, references[i]);
      values.push_back(estimates[i]);
    }
    Errors errors = MeasureErrors(pairs, values);
    if (errors.agreement.n == 0) Fail("no pair has both a reference and an estimate");
    if (subjects.empty()) errors.by_subject.clear();
    AgreementStatistics statistics = PublishAgreement(errors.agreement);
    statistics.json = ErrorsJson(errors);
    return statistics;
  });
}

}  // namespace smartphox
