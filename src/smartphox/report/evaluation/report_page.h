#pragma once

#include "smartphox/report/drawing/page.h"
#include "smartphox/scoring/results.h"

namespace smartphox {

// Every figure of the page has a file name under "figures/".
Page BuildReportPage(const Results& results);

}  // namespace smartphox
