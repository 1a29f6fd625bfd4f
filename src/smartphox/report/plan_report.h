#pragma once

#include <string>

#include "smartphox/io/files/provenance.h"
#include "smartphox/planning/plan.h"
#include "smartphox/scoring/fda.h"

// What smartphox-plan prints and writes.

namespace smartphox {

std::string PlanText(const StudyDesign& design, const FdaProfile& fda);
std::string PlanJson(const StudyDesign& design, const FdaProfile& fda,
                     const Provenance& provenance);
std::string ScheduleCsv(const StudyDesign& design);
// To print: the laboratory's checklist, and each subject's times.
std::string PlanHtml(const StudyDesign& design, const FdaProfile& fda);

}  // namespace smartphox
