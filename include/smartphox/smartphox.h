#pragma once

// The public interface of SmartPhOx, for C++17 and later. A program written against these headers
// keeps compiling with every later release; structs may gain members at their end.

#include "smartphox/basics.h"
#include "smartphox/commands.h"
#include "smartphox/custom.h"
#include "smartphox/measure.h"
#include "smartphox/recording.h"
#include "smartphox/statistics.h"
#include "smartphox/study.h"
