#pragma once

#include <memory>

#include "smartphox/io/files/output.h"
#include "smartphox/scoring/results.h"
#include "smartphox/study.h"

namespace smartphox {

// A Report that keeps the results, to draw and save itself later.
Report Publish(const std::shared_ptr<const Results>& results, const Outputs& outputs);

void SaveResults(const Results& results, const Path& folder, const Outputs& outputs);

AgreementStatistics PublishAgreement(const Agreement& agreement);

}  // namespace smartphox
